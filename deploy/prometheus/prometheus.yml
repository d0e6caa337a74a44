global:
  scrape_interval: 10s
  evaluation_interval: 30s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: lexnorm
    # By DNS, so that every replica is found after `docker compose up --scale normalizer=3`.
    dns_sd_configs:
      - names: [normalizer, counter]
        type: A
        port: 9464
        refresh_interval: 10s
    # The dashboard's picker and the alerts go by this label. Give each deployment its own.
    relabel_configs:
      - {target_label: deployment, replacement: lexnorm}
