"""Private. Results on disk: parquet is the record, MLflow the window."""
