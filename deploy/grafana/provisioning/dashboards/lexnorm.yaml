apiVersion: 1
providers:
  - name: lexnorm
    type: file
    options:
      path: /etc/grafana/dashboards
