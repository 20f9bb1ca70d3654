-- No foreign keys: an entry outlives its user, its key and its machine.
create table audit_entries (
  id bigint generated always as identity primary key,
  -- Tells an entry that is offered again, after a crash or a commit whose answer was lost.
  ref uuid not null,
  at timestamptz not null,
  machine_id bigint not null,
  host text not null,
  kind text not null check (kind in ('change', 'login')),
  username text,
  key text,
  address text not null,
  action text not null,
  summary text not null,
  object text,
  outcome text not null check (outcome in ('succeeded', 'refused', 'failed')),
  reason text,
  old json,
  new json,
  -- Entries push out only those of their own share. features/audit/retention.ts lists the shares.
  share text not null,
  size integer not null
);

create index audit_by_time on audit_entries (at, id);
create index audit_by_kind on audit_entries (kind, at, id);
create index audit_by_user on audit_entries (username, id) where username is not null;
create index audit_by_action on audit_entries (action, id);
create index audit_by_outcome on audit_entries (outcome, id);
create index audit_by_machine on audit_entries (machine_id, id);
create index audit_by_share on audit_entries (machine_id, share, id);

create table audit_usage (
  machine_id bigint not null,
  share text not null,
  bytes bigint not null,
  primary key (machine_id, share)
);

-- The activity timeline reads these tables by time.
create index jobs_by_end on jobs (finished_at, id) where finished_at is not null;
create index events_of_preserver on events ((coalesce(to_timestamp(shown_at / 1000), created_at)), seq)
  where topic = 'life-preserver';
create index alert_history_by_start on alert_history (to_timestamp(raised_at), id);
create index alert_history_by_end on alert_history (to_timestamp(ended_at), id);
create index alert_history_by_late_clearing on alert_history (to_timestamp(cleared_at), id)
  where outcome <> 'cleared' and cleared_at is not null;
