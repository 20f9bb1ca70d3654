# Deckhand raises its own alerts. These rules are a second line, which also catches a daemon that cannot.
# They expect the scrape job to be called deckhand.
groups:
  - name: deckhand
    rules:
      - alert: DeckhandDown
        expr: up{job="deckhand"} == 0
        for: 5m
        labels: { severity: critical }
        annotations: { summary: 'Deckhand on {{ $labels.instance }} does not answer' }
      - alert: DeckhandDatabaseDown
        expr: deckhand_database_up == 0
        for: 5m
        labels: { severity: critical }
        annotations: { summary: 'The database of {{ $labels.instance }} is down' }
      - alert: DeckhandNotReading
        expr: changes(deckhand_state_timestamp_seconds[15m]) == 0
        for: 15m
        labels: { severity: critical }
        annotations: { summary: '{{ $labels.instance }} has stopped reading its host' }
      - alert: ZpoolNotAnswering
        expr: deckhand_zpool_up == 0
        for: 2m
        labels: { severity: critical }
        annotations: { summary: 'zpool does not answer on {{ $labels.instance }}' }
      - alert: PoolMissing
        expr: deckhand_pool_missing == 1
        labels: { severity: critical }
        annotations: { summary: 'Pool {{ $labels.pool }} is missing on {{ $labels.instance }}' }
      - alert: PoolNotOnline
        expr: deckhand_pool_health{health!="ONLINE"} == 1
        labels: { severity: critical }
        annotations: { summary: 'Pool {{ $labels.pool }} is {{ $labels.health }} on {{ $labels.instance }}' }
      - alert: PoolDataErrors
        expr: deckhand_pool_data_errors > 0
        labels: { severity: critical }
        annotations: { summary: 'Pool {{ $labels.pool }} has data errors on {{ $labels.instance }}' }
      - alert: PoolDeviceErrors
        expr: deckhand_pool_device_errors > 0
        labels: { severity: warning }
        annotations: { summary: '{{ $labels.device }} of {{ $labels.pool }} has {{ $labels.kind }} errors' }
      - alert: PoolNearlyFull
        expr: deckhand_pool_used_ratio > 0.9
        for: 15m
        labels: { severity: warning }
        annotations: { summary: 'Pool {{ $labels.pool }} is {{ $value | humanizePercentage }} full' }
      - alert: ScrubOverdue
        expr: time() - deckhand_pool_last_scrub_timestamp_seconds > 35 * 86400 and deckhand_pool_scan_running == 0
        for: 1h
        labels: { severity: warning }
        annotations:
          { summary: 'Pool {{ $labels.pool }} was last scrubbed {{ $value | humanizeDuration }} ago' }
      - alert: DiskFailing
        expr: deckhand_disk_health{health="failing"} == 1
        labels: { severity: critical }
        annotations: { summary: 'Disk {{ $labels.disk }} is failing on {{ $labels.instance }}' }
      - alert: DiskNeedsAttention
        expr: deckhand_disk_health{health="warning"} == 1
        for: 1h
        labels: { severity: warning }
        annotations:
          { summary: 'Disk {{ $labels.disk }} has errors, is worn or is hot on {{ $labels.instance }}' }
      - alert: TaskFailing
        expr: deckhand_task_failures >= 3 or deckhand_task_stopped == 1
        labels: { severity: warning }
        annotations: { summary: 'The {{ $labels.kind }} task of {{ $labels.dataset }} keeps failing' }
      - alert: CopyOlderThanTwoDays
        expr: deckhand_replication_age_seconds > 2 * 86400
        labels: { severity: warning }
        annotations: { summary: 'The copy of {{ $labels.dataset }} is {{ $value | humanizeDuration }} old' }
      - alert: DeckhandCertificateExpires
        expr: deckhand_certificate_expiry_timestamp_seconds - time() < 7 * 86400
        labels: { severity: warning }
        annotations: { summary: 'The TLS certificate of {{ $labels.instance }} has under a week left' }
