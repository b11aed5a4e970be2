-- The same tables as on SQLite. A body is a record as JSON, with its format version; times are seconds since 1970.

create table blobs (hash text primary key, size bigint not null, file text, held_until bigint not null);

create table blob_parts (
  hash text not null references blobs on delete cascade,
  part integer not null,
  content bytea not null,
  primary key (hash, part)
);

create table datasets (name text primary key, revision bigint not null, snapshot text references blobs, body text not null);

create table series_groups (
  dataset text not null references datasets on delete cascade,
  position integer not null,
  body text not null,
  primary key (dataset, position)
);

create table row_blocks (
  dataset text not null references datasets on delete cascade,
  position integer not null,
  version bigint not null,
  part integer not null,
  content bytea not null,
  primary key (dataset, position, version, part)
);

-- The ids of recent appends, each with a hash of its rows.
create table appends (
  dataset text not null references datasets on delete cascade,
  request text not null,
  content text not null,
  held_until bigint not null,
  primary key (dataset, request)
);

create table coordinators (
  dataset text primary key references datasets on delete cascade,
  revision bigint not null,
  body text not null
);

create table searches (
  number bigint generated always as identity primary key,
  revision bigint not null,
  dataset text not null references datasets on delete cascade,
  request text,
  contest text not null,
  fingerprint text not null,
  challenger bigint,
  snapshot text references blobs,
  served text references blobs,
  body text not null,
  unique (dataset, request)
);

create table trials (
  search bigint not null references searches on delete cascade,
  number integer not null,
  revision bigint not null,
  model text not null,
  state text not null,
  loss double precision not null,
  test_loss double precision,
  epochs integer,
  seconds double precision,
  checkpoint text references blobs,
  weights text references blobs,
  body text not null,
  primary key (search, number)
);

create table monitors (
  dataset text primary key references datasets on delete cascade,
  revision bigint not null,
  body text not null
);

-- The forecasts that wait for their truth. The origin and the two due dates are indices of the dataset's time grid.
create table served_forecasts (
  search bigint not null references searches on delete cascade,
  position integer not null,
  origin bigint not null,
  dataset text not null,
  upload text not null,
  first_due bigint not null,
  last_due bigint not null,
  held_until bigint not null,
  body text not null,
  primary key (search, position, origin)
);

create index on served_forecasts (dataset, last_due);
create index on served_forecasts (held_until);
create index on datasets (snapshot);
create index on searches (snapshot) where snapshot is not null;
create index on searches (challenger) where challenger is not null;
create index on searches (served) where served is not null;
create index on trials (checkpoint) where checkpoint is not null;
create index on trials (weights) where weights is not null;
create index on appends (held_until);
create index on trials (search, (state <> 'done'), loss, number);

-- Floating-point numbers barely compress, and trying costs more than storing them.
alter table blob_parts alter content set storage external;
alter table row_blocks alter content set storage external;
