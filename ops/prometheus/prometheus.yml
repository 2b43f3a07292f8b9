global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  # One job for each workspace: the rules and the dashboard group by job.
  - job_name: gaia-xm
    static_configs:
      - targets: [worker-1:9464, worker-2:9464]
