FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Cli -c Release -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
# A new volume takes the owner of the folder that it covers.
RUN mkdir /work /inbox && chown "$APP_UID" /work /inbox
ENV PATH="/app:$PATH"
USER $APP_UID
WORKDIR /work
EXPOSE 9464
ENTRYPOINT ["gaia-xm"]
CMD ["--help"]
