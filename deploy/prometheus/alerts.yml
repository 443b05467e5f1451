# docs/how-to/runbook.md says what each alert means, and what to do. Every process reports the whole system, hence `max`.
groups:
  - name: arcload
    rules:
      - alert: ArcloadPlansStale
        expr: max(arcload_oldest_unplanned_change_seconds) > 300
        labels: {severity: critical}
        annotations: {summary: A change has waited over five minutes for its plan.}

      - alert: ArcloadServerDown
        expr: max(arcload_server_up) == 0 or absent(arcload_server_up)
        for: 1m
        labels: {severity: critical}
        annotations: {summary: No process reaches the server.}

      - alert: ArcloadServiceDown
        expr: max by (service) (arcload_ready_replicas) == 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "No replica of {{ $labels.service }} is ready."}

      - alert: ArcloadMessageStuck
        expr: max by (service) (arcload_oldest_pending_seconds) > 900
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.service }} holds a message that is over 15 minutes old."}

      - alert: ArcloadBacklog
        expr: sum by (service) (max by (service, stream) (arcload_group_lag)) > 100
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.service }} is not keeping up."}

      - alert: ArcloadDeadLetters
        expr: max(arcload_dead_letters) > 0
        labels: {severity: warning}
        annotations: {summary: A message was given up.}

      - alert: ArcloadEventsRejected
        expr: sum(increase(arcload_messages_total{outcome="rejected"}[15m])) > 20
        labels: {severity: warning}
        annotations: {summary: Many events are being rejected.}

      - alert: ArcloadServerNearlyFull
        expr: max(arcload_server_memory_bytes / (arcload_server_memory_limit_bytes > 0)) > 0.85
        for: 5m
        labels: {severity: warning}
        annotations: {summary: The server is near its memory limit.}
