-- Daemons from before this migration may still be running, so every new column has a default.
alter table alerts
  -- Names the alert before it has an id: a host raises its own without the database.
  add column uid uuid not null default gen_random_uuid(),
  -- Rises with each change, to tell whether the row or the host's local copy is newer.
  add column revision integer not null default 0,
  -- When channels were last told and reminded.
  add column notified json;

create index alerts_to_remind on alerts (id) where owner = 0 and severity = 'PROBLEM' and not dismissed;

-- What a transaction asked of its host's alerts, kept until the outcome is stored.
create table alert_changes (
  id bigint generated always as identity primary key,
  uid uuid not null unique,
  machine_id bigint not null references machines (id) on delete cascade,
  at double precision not null,
  steps json not null
);

create table alert_history (
  id bigint generated always as identity primary key,
  uid uuid not null unique,
  alert_id bigint not null,
  key text not null,
  machine_id bigint references machines (id) on delete cascade,
  is_custom boolean not null,
  -- The highest that it had.
  severity text not null,
  content json not null,
  size integer not null,
  times_seen integer not null,
  raised_at double precision not null,
  -- When and how it left the list.
  ended_at double precision not null,
  outcome text not null check (outcome in ('cleared', 'dismissed', 'expired', 'forgotten', 'replaced')),
  -- When a reading showed the cause gone, which may be after a dismissal.
  cleared_at double precision
);

create table alert_silences (
  id bigint generated always as identity primary key,
  key_pattern text,
  machine_id bigint references machines (id) on delete cascade,
  comment text not null,
  created_by text not null,
  created_at double precision not null,
  ends_at double precision not null,
  check (key_pattern is not null or machine_id is not null)
);

-- Null for no reminders. Channels that exist go on without, and new ones get them daily.
alter table notification_channels add column remind_seconds integer;
alter table notification_channels alter column remind_seconds set default 86400;

-- A row with a sender is the record of a message in that host's own queue. It is also `set_aside`, with a `due_at`
-- that never comes, which is what keeps an older daemon from sending it too.
alter table notifications
  add column uid uuid not null unique default gen_random_uuid(),
  add column sender bigint,
  -- False for a message about one of the sender's own alerts.
  add column is_shared boolean not null default true,
  -- A digest of the alert's machine and key: the messages about one alert stay in order.
  add column topic text,
  add column is_urgent boolean not null default false,
  add column is_held_down boolean not null default false;
