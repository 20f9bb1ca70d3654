-- Times that the API shows are seconds since the epoch. JSON is `json`, since `jsonb` would reorder keys.
create table alerts (
  id bigint generated always as identity primary key,
  -- A hash of the owner and the key, since a key may be longer than an index entry.
  slot text not null unique,
  key text not null,
  -- Null for a custom alert.
  family text,
  -- The machine whose daemon alone raises and clears this key, or 0 when any may.
  owner bigint not null,
  machine_id bigint references machines (id) on delete cascade,
  severity text not null check (severity in ('INFO', 'REPORT', 'WARNING', 'PROBLEM')),
  -- The highest severity since it was raised: each channel that heard of it hears of its clearing.
  peak_severity text not null,
  content json not null,
  -- The bytes that a custom alert counts against the limit for all.
  size integer not null default 0,
  -- The access level of whoever made a custom alert.
  author_level text,
  cause text not null default '',
  fingerprint text not null default '',
  -- A dismissed built-in alert keeps its row, out of sight, to remember the cause.
  dismissed boolean not null default false,
  timestamp double precision not null,
  last_seen double precision not null,
  times_seen integer not null,
  ttl double precision,
  expires_at double precision
);

create index alerts_by_family on alerts (owner, family) where family is not null;
create index alerts_by_expiry on alerts (expires_at) where expires_at is not null;

-- A server action on its way to the daemon of the alert's own host.
create table alert_action_requests (
  id bigint generated always as identity primary key,
  machine_id bigint not null references machines (id) on delete cascade,
  request json not null,
  state text not null default 'waiting' check (state in ('waiting', 'running', 'done')),
  refusal json,
  created_at timestamptz not null default now()
);

create table notification_channels (
  id bigint generated always as identity primary key,
  name text not null,
  url text not null,
  kind text not null,
  -- Null for a channel that gets no built-in alerts.
  min_severity text
);

create table notifications (
  id bigint generated always as identity primary key,
  channel_id bigint not null references notification_channels (id) on delete cascade,
  notice json not null,
  attempts integer not null default 0,
  last_error text,
  -- The receiver turned down this very message, so those behind it go ahead.
  set_aside boolean not null default false,
  -- Mail recipients who have it already.
  reached json not null default '[]',
  -- The machine that is sending it now. Its claim lapses at `due_at`.
  claimed_by bigint,
  due_at timestamptz not null default now()
);

create index notifications_in_order on notifications (channel_id, set_aside, id);
