# Each alert is shown quiet, and then firing: promtool test rules alerts.test.yml
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: posts wait and nothing commits
    interval: 1m
    input_series:
      - {series: 'lexnorm_ready{role="normalizer"}', values: 1x60}
      - {series: 'lexnorm_consumer_lag{role="normalizer"}', values: 0x30 50x30}
      - {series: 'lexnorm_batch_seconds_count', values: 7x60}
    alert_rule_test:
      - {eval_time: 25m, alertname: LexnormStalled, exp_alerts: []}
      - eval_time: 45m
        alertname: LexnormStalled
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: No normalizer is committing posts.
              runbook_url: docs/runbook.md#lexnormstalled

  - name: the last normalizer stops being ready
    interval: 1m
    input_series:
      - {series: 'lexnorm_ready{role="normalizer"}', values: 1x30 0x30}
      - {series: 'lexnorm_consumer_lag{role="normalizer"}', values: 50x60}
      - {series: 'lexnorm_batch_seconds_count', values: 0+9x60}
    alert_rule_test:
      - {eval_time: 25m, alertname: LexnormStalled, exp_alerts: []}
      - eval_time: 45m
        alertname: LexnormStalled
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: No normalizer is committing posts.
              runbook_url: docs/runbook.md#lexnormstalled

  - name: a broker restarts, and later one partition of the counts cannot be written
    interval: 1m
    input_series:
      - {series: 'lexnorm_failures_total{stage="produce"}', values: 0x10 3 6x49}
      - {series: 'lexnorm_failures_total{stage="count"}', values: 0x10 2 4x19 5+1x29}
    alert_rule_test:
      - {eval_time: 22m, alertname: LexnormKeepsFailing, exp_alerts: []}
      - eval_time: 45m
        alertname: LexnormKeepsFailing
        exp_alerts:
          - exp_labels: {severity: warning, stage: count}
            exp_annotations:
              summary: A worker keeps failing to count.
              runbook_url: docs/runbook.md#lexnormkeepsfailing

  - name: one of two counters recovers, and later does not
    interval: 1m
    input_series:
      - {series: 'lexnorm_ready{role="counter", instance="a"}', values: 1x60}
      - {series: 'lexnorm_ready{role="counter", instance="b"}', values: 0x10 1x19 0x30}
    alert_rule_test:
      - {eval_time: 10m, alertname: LexnormWorkerUnready, exp_alerts: []}
      - eval_time: 50m
        alertname: LexnormWorkerUnready
        exp_alerts:
          - exp_labels: {severity: warning, role: counter}
            exp_annotations:
              summary: A counter stays unready.
              runbook_url: docs/runbook.md#lexnormworkerunready

  - name: lag is large and level, then grows
    interval: 1m
    input_series:
      - {series: 'lexnorm_consumer_lag{role="normalizer"}', values: 20000x30 20000+500x30}
    alert_rule_test:
      - {eval_time: 28m, alertname: LexnormLagGrowing, exp_alerts: []}
      - eval_time: 55m
        alertname: LexnormLagGrowing
        exp_alerts:
          - exp_labels: {severity: warning, role: normalizer}
            exp_annotations:
              summary: The normalizer is falling behind.
              runbook_url: docs/runbook.md#lexnormlaggrowing

  - name: a few bad messages, then many
    interval: 1m
    input_series:
      - {series: 'lexnorm_posts_total', values: 0+1000x60}
      - {series: 'lexnorm_dead_letters_total', values: 0+2x30 60+100x30}
    alert_rule_test:
      - {eval_time: 28m, alertname: LexnormDeadLettersRising, exp_alerts: []}
      - eval_time: 55m
        alertname: LexnormDeadLettersRising
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: More than one message in a hundred is unusable.
              runbook_url: docs/runbook.md#lexnormdeadlettersrising

  - name: old counts matter only while posts are counted
    interval: 1m
    input_series:
      - {series: 'lexnorm_counts_age_seconds', values: 0+60x60}
      - {series: 'lexnorm_posts_total', values: 5x10 105+100x50}
      - {series: 'lexnorm_uncounted_posts_total{reason="repeat"}', values: 0x10 100+100x19 2000x30}
    alert_rule_test:
      - {eval_time: 28m, alertname: LexnormCountsStale, exp_alerts: []}
      - eval_time: 45m
        alertname: LexnormCountsStale
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Posts flow, but the word counts are not being updated.
              runbook_url: docs/runbook.md#lexnormcountsstale

  - name: a watch list is broken for a moment, and later stays broken
    interval: 1m
    input_series:
      - {series: 'lexnorm_reload_failing', values: 0x10 1 0x18 1x30}
    alert_rule_test:
      - {eval_time: 12m, alertname: LexnormReloadFailing, exp_alerts: []}
      - eval_time: 35m
        alertname: LexnormReloadFailing
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A watch list or word file cannot be read, and would stop a restart.
              runbook_url: docs/runbook.md#lexnormreloadfailing

  - name: one record is refused
    interval: 1m
    input_series:
      - {series: 'lexnorm_corrupt_count_records_total', values: 0x30 1x30}
    alert_rule_test:
      - {eval_time: 28m, alertname: LexnormCountRecordCorrupt, exp_alerts: []}
      - eval_time: 35m
        alertname: LexnormCountRecordCorrupt
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A count record could not be read.
              runbook_url: docs/runbook.md#lexnormcountrecordcorrupt

  - name: the rate rises fivefold
    interval: 1m
    input_series:
      - {series: 'lexnorm_words_total', values: 0+10000x240}
      - {series: 'lexnorm_edits_total{kind="spelling"}', values: 0+50x180 9000+250x60}
    alert_rule_test:
      - {eval_time: 175m, alertname: LexnormCorrectionRateJumped, exp_alerts: []}
      - eval_time: 220m
        alertname: LexnormCorrectionRateJumped
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Corrections are three times as frequent as usual.
              runbook_url: docs/runbook.md#lexnormcorrectionratejumped

  - name: corrections stop
    interval: 1m
    input_series:
      - {series: 'lexnorm_words_total', values: 0+10000x240}
      - {series: 'lexnorm_edits_total{kind="spelling"}', values: 0+50x180 9000x60}
    alert_rule_test:
      - {eval_time: 175m, alertname: LexnormCorrectionRateCollapsed, exp_alerts: []}
      - eval_time: 220m
        alertname: LexnormCorrectionRateCollapsed
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Corrections are a third as frequent as usual.
              runbook_url: docs/runbook.md#lexnormcorrectionratecollapsed

  - name: a worker loses the brokers
    interval: 1m
    input_series:
      - {series: 'lexnorm_broker_reachable', values: 1x30 0x30}
    alert_rule_test:
      - {eval_time: 25m, alertname: LexnormBrokersUnreachable, exp_alerts: []}
      - eval_time: 42m
        alertname: LexnormBrokersUnreachable
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: A worker can reach no broker.
              runbook_url: docs/runbook.md#lexnormbrokersunreachable

  - name: a worker keeps restarting
    interval: 1m
    input_series:
      - {series: 'process_start_time_seconds{job="a",instance="b"}', values: 1x29 2+1x30}
      - {series: 'lexnorm_broker_reachable{job="a",instance="b"}', values: 1x60}
    alert_rule_test:
      - {eval_time: 25m, alertname: LexnormWorkerRestarting, exp_alerts: []}
      - eval_time: 42m
        alertname: LexnormWorkerRestarting
        exp_alerts:
          - exp_labels: {severity: warning, job: a}
            exp_annotations:
              summary: A worker keeps ending and starting again.
              runbook_url: docs/runbook.md#lexnormworkerrestarting

  - name: a worker starts and finds input deleted
    interval: 1m
    input_series:
      - {series: 'lexnorm_deleted_unread_total{topic="input"}', values: _x30 40x30}
    alert_rule_test:
      - {eval_time: 25m, alertname: LexnormDeletedUnread, exp_alerts: []}
      - eval_time: 42m
        alertname: LexnormDeletedUnread
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: Retention deleted posts or count deltas before they were read.
              runbook_url: docs/runbook.md#lexnormdeletedunread

  - name: the window jumps past a replay
    interval: 1m
    input_series:
      - {series: 'lexnorm_posts_total', values: 0+100x60}
      - {series: 'lexnorm_uncounted_posts_total{reason="before_window"}', values: 0x26 0+100x34}
    alert_rule_test:
      - {eval_time: 25m, alertname: LexnormPostsUncounted, exp_alerts: []}
      - eval_time: 42m
        alertname: LexnormPostsUncounted
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Most posts are not counted because of their times.
              runbook_url: docs/runbook.md#lexnormpostsuncounted

  - name: a healthy deployment does not hide a stalled one, or one that is gone
    interval: 1m
    input_series:
      - {series: 'lexnorm_ready{role="normalizer",deployment="well"}', values: 1x60}
      - {series: 'lexnorm_consumer_lag{role="normalizer",deployment="well"}', values: 50x60}
      - {series: 'lexnorm_batch_seconds_count{deployment="well"}', values: 0+9x60}
      - {series: 'lexnorm_ready{role="normalizer",deployment="stalled"}', values: 1x60}
      - {series: 'lexnorm_consumer_lag{role="normalizer",deployment="stalled"}', values: 50x60}
      - {series: 'lexnorm_batch_seconds_count{deployment="stalled"}', values: 0+9x30 270x30}
      - {series: 'lexnorm_ready{role="normalizer",namespace="gone"}', values: 1x30 stale}
    alert_rule_test:
      - {eval_time: 25m, alertname: LexnormStalled, exp_alerts: []}
      - eval_time: 50m
        alertname: LexnormStalled
        exp_alerts:
          - exp_labels: {severity: critical, deployment: stalled}
            exp_annotations: &stalled
              summary: No normalizer is committing posts.
              runbook_url: docs/runbook.md#lexnormstalled
          - exp_labels: {severity: critical, namespace: gone}
            exp_annotations: *stalled

  - name: a large deployment does not hide a small one's dead letters
    interval: 1m
    input_series:
      - {series: 'lexnorm_posts_total{job="large"}', values: 0+1000000x60}
      - {series: 'lexnorm_dead_letters_total{job="large"}', values: 0x60}
      - {series: 'lexnorm_dead_letters_total{job="small"}', values: 0+100x60}
    alert_rule_test:
      - eval_time: 40m
        alertname: LexnormDeadLettersRising
        exp_alerts:
          - exp_labels: {severity: warning, job: small}
            exp_annotations:
              summary: More than one message in a hundred is unusable.
              runbook_url: docs/runbook.md#lexnormdeadlettersrising

  - name: one product is suddenly talked about, and a busy one stays busy
    interval: 1m
    input_series:
      - {series: 'lexnorm_mentions_total{product="Zorbex", match="exact"}', values: 0+0.1x300 32+2x60}
      - {series: 'lexnorm_mentions_total{product="Zorbex", match="recovered"}', values: 0x360}
      - {series: 'lexnorm_mentions_total{product="Busyol", match="exact"}', values: 0+5x360}
    alert_rule_test:
      - {eval_time: 290m, alertname: LexnormMentionsRising, exp_alerts: []}
      - eval_time: 340m
        alertname: LexnormMentionsRising
        exp_alerts:
          - exp_labels: {severity: warning, product: Zorbex}
            exp_annotations:
              summary: Mentions of Zorbex are four times as frequent as usual.
              runbook_url: docs/runbook.md#lexnormmentionsrising

  - name: one partition cannot be read
    interval: 1m
    input_series:
      - {series: 'lexnorm_input_stuck{topic="posts.raw", partition="3", reason="unreadable"}', values: _x10 1x10}
    alert_rule_test:
      - {eval_time: 9m, alertname: LexnormInputStuck, exp_alerts: []}
      - eval_time: 15m
        alertname: LexnormInputStuck
        exp_alerts:
          - exp_labels: {severity: critical, topic: posts.raw, partition: "3", reason: unreadable}
            exp_annotations:
              summary: The input posts.raw[3] is unreadable.
              runbook_url: docs/runbook.md#lexnorminputstuck
