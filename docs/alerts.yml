# Example Prometheus rules. Scrape /metrics with an operator's API key as the bearer token.
groups:
  - name: stowage
    rules:
      - alert: StowageFilesDamaged
        expr: stowage_missing_blobs + stowage_corrupt_blobs > 0
        labels: { severity: critical }
        annotations: { summary: "Stored files are damaged. Run: stowage check --repair --backup DIR" }
      - alert: StowageStoreDown
        expr: stowage_store_up == 0
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "A store is away, or belongs to another database. Run: stowage stores check" }
      - alert: StowageScannerLax
        expr: stowage_scanner_lax == 1
        labels: { severity: critical }
        annotations:
          { summary: "clamd passes files that it did not scan in full. Run: stowage scanner check" }
      - alert: StowageErrors
        expr: sum(rate(stowage_http_requests_total{status=~"5.."}[5m])) / sum(rate(stowage_http_requests_total[5m])) > 0.02
        for: 5m
        labels: { severity: critical }
        annotations: { summary: "More than 2% of requests fail." }
      - alert: StowageJobsFailed
        expr: stowage_failed_jobs > 0
        labels: { severity: warning }
        annotations: { summary: "Jobs are out of retries. See the status page." }
      - alert: StowageJobsPilingUp
        expr: stowage_job_queue_depth > 1000
        for: 30m
        labels: { severity: warning }
      - alert: StowageWritesStuck
        expr: stowage_pending_writes > 500
        for: 1h
        labels: { severity: warning }
      - alert: StowageReplicasLag
        expr: stowage_replica_lag_seconds > 3600
        labels: { severity: warning }
        annotations: { summary: "A file has waited an hour for its second copy." }
      - alert: StowageStrays
        expr: stowage_stray_objects > 0
        labels: { severity: warning }
        annotations: { summary: "The store holds objects that the database does not know." }
      - alert: StowageNotChecked
        expr: time() - stowage_last_check_timestamp_seconds > 30 * 86400
        for: 1d
        labels: { severity: warning }
        annotations: { summary: "No check or scrub has finished in 30 days." }
