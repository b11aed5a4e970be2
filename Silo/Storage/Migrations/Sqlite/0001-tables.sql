-- A body is a record as JSON, with its format version. The other columns repeat the fields that queries need.
-- Times are seconds since 1970.

-- The content is in the named file of the blob folder, or else in blob_parts.
create table blobs (
  hash text primary key,
  size integer not null,
  file text,
  held_until integer not null
) strict;

create table blob_parts (
  hash text not null references blobs on delete cascade,
  part integer not null,
  content blob not null,
  primary key (hash, part)
) strict;

create table datasets (
  name text primary key,
  revision integer not null,
  snapshot text references blobs,
  body text not null
) strict;

create table series_groups (
  dataset text not null references datasets on delete cascade,
  position integer not null,
  body text not null,
  primary key (dataset, position)
) strict;

create table row_blocks (
  dataset text not null references datasets on delete cascade,
  position integer not null,
  version integer not null,
  part integer not null,
  content blob not null,
  primary key (dataset, position, version, part)
) strict;

-- The ids of recent appends, each with a hash of its rows.
create table appends (
  dataset text not null references datasets on delete cascade,
  request text not null,
  content text not null,
  held_until integer not null,
  primary key (dataset, request)
) strict;

create table coordinators (
  dataset text primary key references datasets on delete cascade,
  revision integer not null,
  body text not null
) strict;

-- A search names its snapshot only while it is unfinished.
create table searches (
  number integer primary key autoincrement,
  revision integer not null,
  dataset text not null references datasets on delete cascade,
  request text,
  contest text not null,
  fingerprint text not null,
  challenger integer,
  snapshot text references blobs,
  served text references blobs,
  body text not null,
  unique (dataset, request)
) strict;

-- A negative number is a refit.
create table trials (
  search integer not null references searches on delete cascade,
  number integer not null,
  revision integer not null,
  model text not null,
  state text not null,
  loss real not null,
  test_loss real,
  epochs integer,
  seconds real,
  checkpoint text references blobs,
  weights text references blobs,
  body text not null,
  primary key (search, number)
) strict;

create table monitors (
  dataset text primary key references datasets on delete cascade,
  revision integer not null,
  body text not null
) strict;

-- The forecasts that wait for their truth. The origin and the two due dates are indices of the dataset's time grid.
create table served_forecasts (
  search integer not null references searches on delete cascade,
  position integer not null,
  origin integer not null,
  dataset text not null,
  upload text not null,
  first_due integer not null,
  last_due integer not null,
  held_until integer not null,
  body text not null,
  primary key (search, position, origin)
) strict;

create index served_forecasts_by_due on served_forecasts (dataset, last_due);
create index served_forecasts_by_age on served_forecasts (held_until);
create index datasets_by_snapshot on datasets (snapshot);
create index searches_by_snapshot on searches (snapshot) where snapshot is not null;
create index searches_by_challenger on searches (challenger) where challenger is not null;
create index searches_by_served on searches (served) where served is not null;
create index trials_by_checkpoint on trials (checkpoint) where checkpoint is not null;
create index trials_by_weights on trials (weights) where weights is not null;
create index appends_by_age on appends (held_until);
create index trials_by_rank on trials (search, (state <> 'done'), loss, number);
