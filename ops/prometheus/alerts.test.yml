# promtool test rules ops/prometheus/alerts.test.yml
rule_files:
  - alerts.yml

evaluation_interval: 1m

tests:
  - name: work stops after an hour while a segment waits; an idle workspace is not stalled
    interval: 1m
    input_series:
      - series: gaia_xm_segments_waiting{job="gaia-xm", instance="a", cycle="first"}
        values: 1+0x120
      - series: gaia_xm_stage_duration_seconds_count{job="gaia-xm", instance="a", stage="cells"}
        values: 0+1x60 60+0x60
      - series: gaia_xm_segments_waiting{job="gaia-xm-idle", instance="b", cycle="first"}
        values: 0+0x120
      - series: gaia_xm_stage_duration_seconds_count{job="gaia-xm-idle", instance="b", stage="cells"}
        values: 7+0x120
    alert_rule_test:
      - { eval_time: 80m, alertname: GaiaXmStalled, exp_alerts: [] }
      - eval_time: 100m
        alertname: GaiaXmStalled
        exp_alerts:
          - exp_labels: { job: gaia-xm, severity: critical }
            exp_annotations:
              summary: Segments are waiting, and no worker has finished a share of a stage for over 30 minutes.

  - name: a backlog lasts, and two workers that report the same backlog do not double it
    interval: 1m
    input_series:
      - series: gaia_xm_segments_waiting{job="gaia-xm", instance="a", cycle="behind"}
        values: 3+0x130
      - series: gaia_xm_segments_waiting{job="gaia-xm", instance="a", cycle="level"}
        values: 2+0x130
      - series: gaia_xm_segments_waiting{job="gaia-xm", instance="b", cycle="level"}
        values: 2+0x130
    alert_rule_test:
      - { eval_time: 110m, alertname: GaiaXmLagging, exp_alerts: [] }
      - eval_time: 125m
        alertname: GaiaXmLagging
        exp_alerts:
          - exp_labels: { job: gaia-xm, cycle: behind, severity: warning }
            exp_annotations:
              summary: Cycle behind has been more than two segments behind for two hours.

  - name: changes are slow in one stream, quick in another, and slow for files that come seldom
    interval: 1m
    input_series:
      - series: gaia_xm_arrival_to_change_seconds_bucket{job="gaia-xm", instance="a", cycle="slow", le="10"}
        values: 0+1x40
      - series: gaia_xm_arrival_to_change_seconds_bucket{job="gaia-xm", instance="a", cycle="slow", le="300"}
        values: 0+9x40
      - series: gaia_xm_arrival_to_change_seconds_bucket{job="gaia-xm", instance="a", cycle="slow", le="+Inf"}
        values: 0+9x40
      - series: gaia_xm_arrival_to_change_seconds_count{job="gaia-xm", instance="a", cycle="slow"}
        values: 0+9x40
      - series: gaia_xm_arrival_to_change_seconds_bucket{job="gaia-xm", instance="a", cycle="quick", le="10"}
        values: 0+8x40
      - series: gaia_xm_arrival_to_change_seconds_bucket{job="gaia-xm", instance="a", cycle="quick", le="300"}
        values: 0+9x40
      - series: gaia_xm_arrival_to_change_seconds_bucket{job="gaia-xm", instance="a", cycle="quick", le="+Inf"}
        values: 0+9x40
      - series: gaia_xm_arrival_to_change_seconds_count{job="gaia-xm", instance="a", cycle="quick"}
        values: 0+9x40
      - series: gaia_xm_arrival_to_change_seconds_bucket{job="gaia-xm", instance="a", cycle="files", le="10"}
        values: 0+0x40
      - series: gaia_xm_arrival_to_change_seconds_bucket{job="gaia-xm", instance="a", cycle="files", le="300"}
        values: 0+0.1x40
      - series: gaia_xm_arrival_to_change_seconds_bucket{job="gaia-xm", instance="a", cycle="files", le="+Inf"}
        values: 0+0.1x40
      - series: gaia_xm_arrival_to_change_seconds_count{job="gaia-xm", instance="a", cycle="files"}
        values: 0+0.1x40
    alert_rule_test:
      - { eval_time: 10m, alertname: GaiaXmChangesSlow, exp_alerts: [] }
      - eval_time: 30m
        alertname: GaiaXmChangesSlow
        exp_alerts:
          - exp_labels: { job: gaia-xm, cycle: slow, severity: warning }
            exp_annotations:
              summary: In cycle slow, most changes come over ten seconds after their detections.

  - name: after a history of 16% rejected, one day has 40%, another 16%, and a handful of rows 100%
    interval: 1m
    input_series:
      - series: gaia_xm_matched_detections{job="gaia-xm", instance="a", cycle="jumped"}
        values: 840000+0x400 846000+0x30
      - series: gaia_xm_rejected_detections{job="gaia-xm", instance="a", cycle="jumped", reason="bright_source"}
        values: 160000+0x400 161600+0x30
      - series: gaia_xm_rejected_detections{job="gaia-xm", instance="a", cycle="jumped", reason="attitude"}
        values: 0+0x400 2400+0x30
      - series: gaia_xm_matched_detections{job="gaia-xm", instance="a", cycle="steady"}
        values: 840000+0x400 848400+0x30
      - series: gaia_xm_rejected_detections{job="gaia-xm", instance="a", cycle="steady", reason="bright_source"}
        values: 160000+0x400 161600+0x30
      - series: gaia_xm_matched_detections{job="gaia-xm", instance="a", cycle="few"}
        values: 840000+0x431
      - series: gaia_xm_rejected_detections{job="gaia-xm", instance="a", cycle="few", reason="bright_source"}
        values: 160000+0x400 160020+0x30
    alert_rule_test:
      - { eval_time: 390m, alertname: GaiaXmRejectionRateJumped, exp_alerts: [] }
      - eval_time: 420m
        alertname: GaiaXmRejectionRateJumped
        exp_alerts:
          - exp_labels: { job: gaia-xm, cycle: jumped, severity: warning }
            exp_annotations:
              summary: Cycle jumped rejected 40% of its recent detections.

  - name: a subscription falls behind, sets a message aside, loses some, and then loses its topic
    interval: 1m
    input_series:
      - series: gaia_xm_subscription_lag_messages{job="gaia-xm", instance="a"}
        values: 10+0x5 5000+0x90
      - series: gaia_xm_messages_set_aside_total{job="gaia-xm", instance="a"}
        values: 7+0x5 8+0x90
      - series: gaia_xm_messages_lost_total{job="gaia-xm", instance="a"}
        values: 0+0x5 40+0x90
      - series: gaia_xm_subscription_unreachable{job="gaia-xm", instance="a"}
        values: 0+0x20 1+0x75
    alert_rule_test:
      - { eval_time: 4m, alertname: GaiaXmMessageSetAside, exp_alerts: [] }
      - { eval_time: 15m, alertname: GaiaXmSubscriptionLagging, exp_alerts: [] }
      - { eval_time: 90m, alertname: GaiaXmMessageSetAside, exp_alerts: [] }
      - eval_time: 30m
        alertname: GaiaXmSubscriptionLagging
        exp_alerts:
          - exp_labels: { job: gaia-xm, severity: warning }
            exp_annotations: { summary: The subscription is 5000 messages behind. }
      - eval_time: 30m
        alertname: GaiaXmMessageSetAside
        exp_alerts:
          - exp_labels: { job: gaia-xm, severity: warning }
            exp_annotations: { summary: A message of a subscribed topic was set aside. }
      - eval_time: 30m
        alertname: GaiaXmMessagesLost
        exp_alerts:
          - exp_labels: { job: gaia-xm, severity: critical }
            exp_annotations: { summary: Messages of a subscribed topic expired before they were read. }
      - eval_time: 30m
        alertname: GaiaXmSubscriptionUnreachable
        exp_alerts:
          - exp_labels: { job: gaia-xm, instance: a, severity: critical }
            exp_annotations: { summary: Worker a cannot reach its subscribed topic or its schemas. }

  - name: one worker dies, one loses the broker for good, and one loses it once and refuses a file
    interval: 1m
    input_series:
      - series: up{job="gaia-xm", instance="a"}
        values: 1+0x5 0+0x15
      - series: gaia_xm_broker_interruptions_total{job="gaia-xm", instance="b"}
        values: 0+0x5 3+3x15
      - series: gaia_xm_broker_interruptions_total{job="gaia-xm", instance="c"}
        values: 0+0x5 1+0x15
      - series: gaia_xm_files_set_aside_total{job="gaia-xm", instance="c"}
        values: 0+0x5 1+0x15
    alert_rule_test:
      - { eval_time: 4m, alertname: GaiaXmFileSetAside, exp_alerts: [] }
      - eval_time: 15m
        alertname: GaiaXmWorkerDown
        exp_alerts:
          - exp_labels: { job: gaia-xm, instance: a, severity: critical }
            exp_annotations: { summary: Worker a does not answer. }
      - eval_time: 15m
        alertname: GaiaXmBrokerUnreachable
        exp_alerts:
          - exp_labels: { job: gaia-xm, instance: b, severity: critical }
            exp_annotations: { summary: Worker b cannot reach the Kafka broker. }
      - eval_time: 15m
        alertname: GaiaXmFileSetAside
        exp_alerts:
          - exp_labels: { job: gaia-xm, instance: c, severity: warning }
            exp_annotations: { summary: Worker c has refused a file in its watched folder. }

  - name: a worker that restarts again and again is in a crash loop, and one that restarted once is not
    interval: 1m
    input_series:
      - series: gaia_xm_start_timestamp_seconds{job="gaia-xm", instance="a"}
        values: 0+60x20
      - series: gaia_xm_start_timestamp_seconds{job="gaia-xm", instance="b"}
        values: 0+0x5 360+0x15
    alert_rule_test:
      - eval_time: 10m
        alertname: GaiaXmWorkerCrashLooping
        exp_alerts:
          - exp_labels: { job: gaia-xm, instance: a, severity: critical }
            exp_annotations: { summary: Worker a has restarted three times or more in half an hour. }

  - name: two workers report one unsolved group
    interval: 1m
    input_series:
      - series: gaia_xm_unsolved_detections{job="gaia-xm", instance="a", cycle="first", ra="10.5", dec="-3.2", setting="clustering.max_steps"}
        values: 4000+0x5
      - series: gaia_xm_unsolved_detections{job="gaia-xm", instance="b", cycle="first", ra="10.5", dec="-3.2", setting="clustering.max_steps"}
        values: 4000+0x5
    alert_rule_test:
      - eval_time: 2m
        alertname: GaiaXmGroupUnsolved
        exp_alerts:
          - exp_labels: { job: gaia-xm, cycle: first, ra: "10.5", dec: "-3.2", setting: clustering.max_steps, severity: warning }
            exp_annotations: { summary: "In cycle first, 4000 detections at ra 10.5, dec -3.2 are past clustering.max_steps." }
