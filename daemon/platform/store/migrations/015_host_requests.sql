alter table heartbeats
  -- What requests to this daemon are encrypted for; null once it has stopped. The private key is only in its memory.
  add column public_key bytea,
  -- The process that wrote the key. An older daemon writes only `process`, so that the two then differ.
  add column key_process uuid;

-- Requests and answers on their way between daemons, each deleted by its reader. Unlogged, so that they cost no
-- flush and reach neither the WAL nor a replica.
create unlogged table host_messages (
  recipient uuid not null,
  exchange uuid not null,
  number integer not null,
  -- On the first message of a request: the process that takes the answer, and its key.
  sender uuid,
  sender_key bytea,
  expires_at timestamptz not null,
  body bytea not null,
  primary key (recipient, exchange, number)
);
-- Encrypted bytes do not compress.
alter table host_messages alter column body set storage external;
