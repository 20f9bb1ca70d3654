-- Stock belongs to no host: every daemon on the database shares it.

create table inventory_points (
  id bigint generated always as identity primary key,
  name text not null
);

create table inventory_items (
  id bigint generated always as identity primary key,
  name text not null,
  part_number text not null,
  brand text not null,
  type text not null,
  notes text not null,
  price double precision,
  min_on_hand_qty integer not null check (min_on_hand_qty >= 0),
  -- Set while the total of all points is below the minimum.
  low_since timestamptz
);

create index inventory_items_low on inventory_items (low_since, id) where low_since is not null;
create index inventory_items_disks on inventory_items (id) where lower(type) = 'disk';

create table inventory_stock (
  point_id bigint not null references inventory_points on delete cascade,
  item_id bigint not null references inventory_items on delete cascade,
  quantity integer not null check (quantity >= 0),
  primary key (point_id, item_id)
);

create index inventory_stock_by_item on inventory_stock (item_id);

-- Has no foreign keys and copies the names, so that it outlives what it tells of.
create table inventory_changes (
  id bigint generated always as identity primary key,
  changed_at timestamptz not null default statement_timestamp(),
  username text not null,
  cause text not null,
  note text not null,
  point_id bigint not null,
  point_name text not null,
  item_id bigint not null,
  item_name text not null,
  -- Null where the point did not list the item before, or does not after.
  old_quantity integer,
  new_quantity integer
);

create index inventory_changes_by_point on inventory_changes (point_id, id);
create index inventory_changes_by_item on inventory_changes (item_id, id);
