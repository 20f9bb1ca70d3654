create table options (
  key text primary key,
  kind text not null check (kind in ('str', 'int', 'float', 'bool', 'password')),
  -- For a password, its salt and scrypt hash.
  value jsonb not null
);

alter table machines
  -- Null for a machine with no daemon.
  add column online boolean,
  add column silent_since timestamptz;

-- Apart from machines, so that a beat neither waits for an edit nor bloats that table.
create table heartbeats (
  machine_id bigint primary key references machines on delete cascade,
  -- New at each start, which shows up two daemons that claim one machine.
  process uuid not null,
  beat_at timestamptz not null,
  -- How long this daemon may be silent, by its own settings.
  patience interval not null
) with (fillfactor = 50);
