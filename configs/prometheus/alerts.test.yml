# promtool test rules configs/prometheus/alerts.test.yml
rule_files: [alerts.yml]
tests:
  - name: a node that is down or ill for more than a moment
    interval: 1m
    input_series:
      - { series: 'up{job="reparo", instance="a"}', values: 1 0 1 0x5 1x9 }
      - { series: 'reparo_health_problems{instance="a", cause="stale_tip", grave="true"}', values: 0 1 0 1x5 0x9 }
      - { series: 'reparo_health_problems{instance="a", cause="keys_expiring", grave="false"}', values: 1x12 0x5 }
    alert_rule_test:
      - { eval_time: 1m, alertname: ReparoDown }
      - eval_time: 6m
        alertname: ReparoDown
        exp_alerts:
          - exp_labels: { severity: critical, job: reparo, instance: a }
            exp_annotations: { summary: "a does not answer. Read the end of its log, and start it." }
      - { eval_time: 1m, alertname: ReparoUnhealthy }
      - eval_time: 6m
        alertname: ReparoUnhealthy
        exp_alerts:
          - exp_labels: { severity: critical, instance: a, cause: stale_tip, grave: "true" }
            exp_annotations: { summary: "a has the problem stale_tip. `reparo status` gives the remedy." }
      - { eval_time: 10m, alertname: ReparoUnhealthy }
      - eval_time: 11m
        alertname: ReparoNeedsCare
        exp_alerts:
          - exp_labels: { severity: warning, instance: a, cause: keys_expiring, grave: "false" }
            exp_annotations: { summary: "a has the problem keys_expiring. `reparo status` gives the remedy." }
      - { eval_time: 14m, alertname: ReparoNeedsCare }
  - name: a proposal arrives, its vote falls due, and the operator votes
    interval: 1m
    input_series:
      - { series: 'reparo_repair_events_total{instance="a", kind="proposed"}', values: 0 0 1x30 }
      - { series: 'reparo_repair_events_total{instance="a", kind="vote_due"}', values: 0x9 1x22 }
      - { series: 'reparo_votes_unset{instance="a"}', values: 0 0 1x12 0x17 }
    alert_rule_test:
      - { eval_time: 1m, alertname: ReparoRepairEvent }
      - eval_time: 3m
        alertname: ReparoRepairEvent
        exp_alerts:
          - exp_labels: { severity: info, instance: a, kind: proposed }
            exp_annotations: { summary: "a has a new event: proposed. See `reparo repair watch`." }
      - { eval_time: 20m, alertname: ReparoRepairEvent }
      - eval_time: 3m
        alertname: ReparoVoteUnset
        exp_alerts:
          - exp_labels: { severity: warning, instance: a }
            exp_annotations: { summary: "a has no vote on 1 proposal(s). See `reparo repair list --open`." }
      - { eval_time: 9m, alertname: ReparoVoteDue }
      - eval_time: 11m
        alertname: ReparoVoteDue
        exp_alerts:
          - exp_labels: { severity: critical, instance: a, kind: vote_due }
            exp_annotations: { summary: "Half a poll has passed with no vote from a. See `reparo repair list --open`." }
      - { eval_time: 16m, alertname: ReparoVoteDue }
      - { eval_time: 16m, alertname: ReparoVoteUnset }
