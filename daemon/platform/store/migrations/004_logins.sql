-- The public keys of auth_ssl. Each belongs to a user of the API or to an account of its host.
create table ssl_keys (
  machine_id bigint not null references machines on delete cascade,
  checksum text not null,
  pem text not null,
  user_id bigint references users on delete cascade,
  account text,
  -- A later account of the same name must not inherit the key.
  account_uid bigint,
  nickname text not null,
  email text not null,
  registered_at timestamptz not null default now(),
  primary key (machine_id, checksum),
  check ((user_id is null) <> (account is null) and (account is null) = (account_uid is null))
);
