alter table api_keys add column expires_at timestamptz, add column last_used_at timestamptz;
