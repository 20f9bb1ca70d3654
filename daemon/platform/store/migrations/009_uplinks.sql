-- The bridges that each daemon dials.
create table uplinks (
  machine_id bigint not null references machines on delete cascade,
  name text not null,
  url text not null,
  pin text not null,
  primary key (machine_id, name),
  unique (machine_id, url)
);
