# Alerts for Reparo nodes that Prometheus scrapes under the job `reparo`. docs/monitoring.md explains each.
groups:
  - name: reparo
    rules:
      - alert: ReparoDown
        expr: up{job="reparo"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} does not answer. Read the end of its log, and start it."
      - alert: ReparoUnhealthy
        expr: reparo_health_problems{grave="true"} > 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} has the problem {{ $labels.cause }}. `reparo status` gives the remedy."
      - alert: ReparoNeedsCare
        expr: reparo_health_problems{grave="false"} > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} has the problem {{ $labels.cause }}. `reparo status` gives the remedy."
      - alert: ReparoVoteUnset
        expr: reparo_votes_unset > 0
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} has no vote on {{ $value }} proposal(s). See `reparo repair list --open`."
      - alert: ReparoVoteDue
        expr: increase(reparo_repair_events_total{kind="vote_due"}[1h]) > 0 and ignoring (kind) reparo_votes_unset > 0
        labels: { severity: critical }
        annotations:
          summary: "Half a poll has passed with no vote from {{ $labels.instance }}. See `reparo repair list --open`."
      - alert: ReparoRepairEvent
        expr: increase(reparo_repair_events_total{kind!="vote_due"}[15m]) > 0
        labels: { severity: info }
        annotations:
          summary: "{{ $labels.instance }} has a new event: {{ $labels.kind }}. See `reparo repair watch`."
