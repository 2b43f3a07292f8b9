# docs/monitoring.md says what to do about each alert.
# Every worker reports the whole workspace's counts, so those are combined with max, never with sum.
groups:
  - name: gaia-xm
    rules:
      - record: cycle:rejected_detections:max
        expr: max by (job, cycle) (sum by (job, cycle, instance) (gaia_xm_rejected_detections))

      - record: cycle:solved_detections:max
        expr: cycle:rejected_detections:max + max by (job, cycle) (gaia_xm_matched_detections)

      - alert: GaiaXmStalled
        expr: |
          max by (job) (gaia_xm_segments_waiting) > 0
          unless sum by (job) (increase(gaia_xm_stage_duration_seconds_count[5m])) > 0
        for: 30m
        labels:
          severity: critical
        annotations:
          summary: Segments are waiting, and no worker has finished a share of a stage for over 30 minutes.

      - alert: GaiaXmLagging
        expr: max by (job, cycle) (gaia_xm_segments_waiting) > 2
        for: 2h
        labels:
          severity: warning
        annotations:
          summary: Cycle {{ $labels.cycle }} has been more than two segments behind for two hours.

      # Segments that come seldom are left out: a day's file rightly takes minutes.
      - alert: GaiaXmChangesSlow
        expr: |
          histogram_quantile(0.5, sum by (job, cycle, le) (rate(gaia_xm_arrival_to_change_seconds_bucket[10m]))) > 10
          and max by (job, cycle) (increase(gaia_xm_arrival_to_change_seconds_count[10m])) >= 5
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: In cycle {{ $labels.cycle }}, most changes come over ten seconds after their detections.

      - alert: GaiaXmRejectionRateJumped
        expr: |
          (cycle:rejected_detections:max - cycle:rejected_detections:max offset 6h)
            / (cycle:solved_detections:max - cycle:solved_detections:max offset 6h >= 1000)
          > (cycle:rejected_detections:max offset 6h / cycle:solved_detections:max offset 6h) + 0.1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: Cycle {{ $labels.cycle }} rejected {{ $value | humanizePercentage }} of its recent detections.

      - alert: GaiaXmWorkerDown
        expr: up{job=~"gaia-xm.*"} == 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: Worker {{ $labels.instance }} does not answer.

      # A worker that dies between scrapes shows new start times; one that lives for less than a scrape flickers.
      - alert: GaiaXmWorkerCrashLooping
        expr: changes(gaia_xm_start_timestamp_seconds[30m]) >= 3 or changes(up{job=~"gaia-xm.*"}[30m]) >= 6
        labels:
          severity: critical
        annotations:
          summary: Worker {{ $labels.instance }} has restarted three times or more in half an hour.

      - alert: GaiaXmGroupUnsolved
        expr: max by (job, cycle, ra, dec, setting) (gaia_xm_unsolved_detections) > 0
        labels:
          severity: warning
        annotations:
          summary: In cycle {{ $labels.cycle }}, {{ $value }} detections at ra {{ $labels.ra }}, dec {{ $labels.dec }} are past {{ $labels.setting }}.

      - alert: GaiaXmBrokerUnreachable
        expr: increase(gaia_xm_broker_interruptions_total[2m]) > 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: Worker {{ $labels.instance }} cannot reach the Kafka broker.

      - alert: GaiaXmSubscriptionLagging
        expr: max by (job) (gaia_xm_subscription_lag_messages) > 1000
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: The subscription is {{ $value }} messages behind.

      - alert: GaiaXmSubscriptionUnreachable
        expr: gaia_xm_subscription_unreachable > 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: Worker {{ $labels.instance }} cannot reach its subscribed topic or its schemas.

      - alert: GaiaXmMessageSetAside
        expr: max by (job) (gaia_xm_messages_set_aside_total) > min by (job) (min_over_time(gaia_xm_messages_set_aside_total[1h]))
        labels:
          severity: warning
        annotations:
          summary: A message of a subscribed topic was set aside.

      - alert: GaiaXmMessagesLost
        expr: max by (job) (gaia_xm_messages_lost_total) > min by (job) (min_over_time(gaia_xm_messages_lost_total[1d]))
        labels:
          severity: critical
        annotations:
          summary: Messages of a subscribed topic expired before they were read.

      - alert: GaiaXmFileSetAside
        expr: increase(gaia_xm_files_set_aside_total[1h]) > 0
        labels:
          severity: warning
        annotations:
          summary: Worker {{ $labels.instance }} has refused a file in its watched folder.
