# Every rule keeps deployments apart by the labels namespace, job and deployment, whichever of them the scrape sets.
groups:
  - name: lexnorm
    rules:
      - record: lexnorm:corrections_per_word:15m
        expr: >
          (
            sum by (namespace, job, deployment) (rate(lexnorm_edits_total{kind=~"spelling|real_word|split|merge"}[15m]))
            or 0 * sum by (namespace, job, deployment) (lexnorm_words_total)
          ) / (sum by (namespace, job, deployment) (rate(lexnorm_words_total[15m])) > 20)
      - record: lexnorm:corrections_per_word:yesterday
        expr: avg_over_time(lexnorm:corrections_per_word:15m[1d] offset 1h)
      - record: lexnorm:mentions_per_second:1h
        expr: sum by (namespace, job, deployment, product) (rate(lexnorm_mentions_total[1h]))

      - alert: LexnormStalled
        expr: >
          (
            sum by (namespace, job, deployment) (lexnorm_consumer_lag{role="normalizer"}) > 0
            unless sum by (namespace, job, deployment) (rate(lexnorm_batch_seconds_count[5m])) > 0
          ) or (
            max by (namespace, job, deployment) (max_over_time(lexnorm_ready{role="normalizer"}[1d]))
            unless max by (namespace, job, deployment) (lexnorm_ready{role="normalizer"} == 1)
          ) or max(absent_over_time(lexnorm_ready{role="normalizer"}[1d]))
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No normalizer is committing posts.
          runbook_url: docs/runbook.md#lexnormstalled

      - alert: LexnormBrokersUnreachable
        expr: min by (namespace, job, deployment) (lexnorm_broker_reachable) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: A worker can reach no broker.
          runbook_url: docs/runbook.md#lexnormbrokersunreachable

      # These two see one partition or process that is stuck while the others work.
      - alert: LexnormKeepsFailing
        expr: sum by (namespace, job, deployment, stage) (rate(lexnorm_failures_total[3m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: A worker keeps failing to {{ $labels.stage }}.
          runbook_url: docs/runbook.md#lexnormkeepsfailing

      - alert: LexnormWorkerUnready
        expr: min by (namespace, job, deployment, role) (lexnorm_ready) == 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: A {{ $labels.role }} stays unready.
          runbook_url: docs/runbook.md#lexnormworkerunready

      - alert: LexnormInputStuck
        expr: max by (namespace, job, deployment, topic, partition, reason) (lexnorm_input_stuck) == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The input {{ $labels.topic }}[{{ $labels.partition }}] is {{ $labels.reason }}.
          runbook_url: docs/runbook.md#lexnorminputstuck

      - alert: LexnormWorkerRestarting
        expr: max by (namespace, job, deployment) (changes(process_start_time_seconds[30m]) and on (job, instance) lexnorm_broker_reachable) > 2
        labels: {severity: warning}
        annotations:
          summary: A worker keeps ending and starting again.
          runbook_url: docs/runbook.md#lexnormworkerrestarting

      - alert: LexnormDeletedUnread
        # A process often finds this as it starts, before its first scrape.
        expr: >
          sum by (namespace, job, deployment) (max_over_time(lexnorm_deleted_unread_total[15m])
          - (lexnorm_deleted_unread_total offset 15m or 0 * lexnorm_deleted_unread_total)) > 0
        labels: {severity: critical}
        annotations:
          summary: Retention deleted posts or count deltas before they were read.
          runbook_url: docs/runbook.md#lexnormdeletedunread

      - alert: LexnormPostsUncounted
        expr: >
          sum by (namespace, job, deployment) (rate(lexnorm_uncounted_posts_total{reason=~"before_window|future|unreadable_time"}[10m]))
          > 0.5 * sum by (namespace, job, deployment) (rate(lexnorm_posts_total[10m]))
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Most posts are not counted because of their times.
          runbook_url: docs/runbook.md#lexnormpostsuncounted

      - alert: LexnormLagGrowing
        expr: >
          sum by (namespace, job, deployment, role) (lexnorm_consumer_lag) > 10000
          and sum by (namespace, job, deployment, role) (deriv(lexnorm_consumer_lag[10m])) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: The {{ $labels.role }} is falling behind.
          runbook_url: docs/runbook.md#lexnormlaggrowing

      - alert: LexnormDeadLettersRising
        expr: >
          sum by (namespace, job, deployment) (rate(lexnorm_dead_letters_total[10m])) > 0.01 * (
            sum by (namespace, job, deployment) (rate(lexnorm_posts_total[10m]))
            or 0 * sum by (namespace, job, deployment) (lexnorm_dead_letters_total)
          )
          and sum by (namespace, job, deployment) (increase(lexnorm_dead_letters_total[10m])) > 5
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: More than one message in a hundred is unusable.
          runbook_url: docs/runbook.md#lexnormdeadlettersrising

      - alert: LexnormCountsStale
        # Repeats and the other uncounted posts give the counter nothing to write. The 1% allows for rounding.
        expr: >
          max by (namespace, job, deployment) (lexnorm_counts_age_seconds) > 600
          and 0.99 * sum by (namespace, job, deployment) (rate(lexnorm_posts_total[5m]))
          > sum by (namespace, job, deployment) (rate(lexnorm_uncounted_posts_total[5m]))
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Posts flow, but the word counts are not being updated.
          runbook_url: docs/runbook.md#lexnormcountsstale

      - alert: LexnormReloadFailing
        expr: max by (namespace, job, deployment) (lexnorm_reload_failing) == 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: A watch list or word file cannot be read, and would stop a restart.
          runbook_url: docs/runbook.md#lexnormreloadfailing

      - alert: LexnormCountRecordCorrupt
        expr: sum by (namespace, job, deployment) (increase(lexnorm_corrupt_count_records_total[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A count record could not be read.
          runbook_url: docs/runbook.md#lexnormcountrecordcorrupt

      - alert: LexnormCorrectionRateJumped
        expr: lexnorm:corrections_per_word:15m > 3 * lexnorm:corrections_per_word:yesterday
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Corrections are three times as frequent as usual.
          runbook_url: docs/runbook.md#lexnormcorrectionratejumped

      - alert: LexnormCorrectionRateCollapsed
        expr: lexnorm:corrections_per_word:15m < lexnorm:corrections_per_word:yesterday / 3
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Corrections are a third as frequent as usual.
          runbook_url: docs/runbook.md#lexnormcorrectionratecollapsed

      # The last hour is compared with the day before it, so a product needs an hour of history.
      - alert: LexnormMentionsRising
        expr: >
          sum by (namespace, job, deployment, product) (increase(lexnorm_mentions_total[1h])) > 20
          and sum by (namespace, job, deployment, product) (rate(lexnorm_mentions_total[1h]))
          > 4 * avg_over_time(lexnorm:mentions_per_second:1h[1d] offset 1h)
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Mentions of {{ $labels.product }} are four times as frequent as usual.
          runbook_url: docs/runbook.md#lexnormmentionsrising
