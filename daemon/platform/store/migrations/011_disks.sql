-- What each disk said of itself, by the hour, for charts. Null where it does not say.
create table disk_samples (
  machine_id bigint not null references machines on delete cascade,
  disk_id text not null,
  starts_at timestamptz not null,
  temperature double precision,
  reallocated double precision,
  pending double precision,
  media_errors double precision,
  wear_percent double precision,
  primary key (machine_id, disk_id, starts_at)
);

-- The replacements whose spare has been taken from stock. A row commits with the change, so none is taken twice.
create table spares_taken (
  replacement_id uuid primary key
);
