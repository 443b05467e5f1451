apiVersion: 1
providers:
  - {name: Arcload, type: file, options: {path: /etc/arcload/dashboards}}
