apiVersion: 1

providers:
  - name: gaia-xm
    type: file
    options:
      path: /etc/grafana/dashboards
