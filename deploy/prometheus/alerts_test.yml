# Each alert is silent at the first time, and fires at the second.
rule_files: [alerts.yml]

tests:
  - interval: 1m
    input_series:
      - {series: 'arcload_oldest_unplanned_change_seconds', values: 0+60x30}
    alert_rule_test:
      - {alertname: ArcloadPlansStale, eval_time: 4m}
      - alertname: ArcloadPlansStale
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: A change has waited over five minutes for its plan.}

  - interval: 1m
    input_series:
      - {series: 'arcload_server_up{process="plant"}', values: 1 1 0x28}
      - {series: 'arcload_server_up{process="labor"}', values: 1x5 0x25}
    alert_rule_test:
      - {alertname: ArcloadServerDown, eval_time: 5m}
      - alertname: ArcloadServerDown
        eval_time: 9m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: No process reaches the server.}

  - interval: 1m
    input_series:
      - {series: 'arcload_ready_replicas{service="labor"}', values: 1 0 1 1 1 0x25}
    alert_rule_test:
      - {alertname: ArcloadServiceDown, eval_time: 4m}
      - alertname: ArcloadServiceDown
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: critical, service: labor}
            exp_annotations: {summary: No replica of labor is ready.}

  - interval: 1m
    input_series:
      - {series: 'arcload_oldest_pending_seconds{service="labor"}', values: 0+60x30}
    alert_rule_test:
      - {alertname: ArcloadMessageStuck, eval_time: 14m}
      - alertname: ArcloadMessageStuck
        eval_time: 17m
        exp_alerts:
          - exp_labels: {severity: warning, service: labor}
            exp_annotations: {summary: labor holds a message that is over 15 minutes old.}

  - interval: 1m
    input_series:
      - {series: 'arcload_group_lag{service="plant", stream="inbox"}', values: 500x30}
    alert_rule_test:
      - {alertname: ArcloadBacklog, eval_time: 9m}
      - alertname: ArcloadBacklog
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning, service: plant}
            exp_annotations: {summary: plant is not keeping up.}

  - interval: 1m
    input_series:
      - {series: 'arcload_dead_letters', values: 0x5 1x25}
    alert_rule_test:
      - {alertname: ArcloadDeadLetters, eval_time: 4m}
      - alertname: ArcloadDeadLetters
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: A message was given up.}

  - interval: 1m
    input_series:
      - {series: 'arcload_messages_total{outcome="rejected"}', values: 0+1x15 25+10x15}
    alert_rule_test:
      - {alertname: ArcloadEventsRejected, eval_time: 15m}
      - alertname: ArcloadEventsRejected
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: Many events are being rejected.}

  - interval: 1m
    input_series:
      - {series: 'arcload_server_memory_bytes', values: 90x30}
      - {series: 'arcload_server_memory_limit_bytes', values: 0x10 100x20}
    alert_rule_test:
      - {alertname: ArcloadServerNearlyFull, eval_time: 10m}
      - alertname: ArcloadServerNearlyFull
        eval_time: 18m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: The server is near its memory limit.}
