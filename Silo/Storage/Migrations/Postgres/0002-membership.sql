-- Orleans' ADO.NET membership looks its statements up in OrleansQuery, by key, and binds parameters and reads result
-- columns by name. A change to a silo counts only if it also takes the cluster's version from @Version to the next.

create table clusters (cluster text primary key, version integer not null);

create table silos (
  cluster text not null references clusters on delete cascade,
  address text not null,
  port integer not null,
  generation integer not null,
  name text not null,
  host text not null,
  status integer not null,
  gateway_port integer not null,
  suspicions text,
  started timestamptz not null,
  last_seen timestamptz not null,
  primary key (cluster, address, port, generation)
);

create view silo_entries as
select cluster, address, port, generation, status, name as siloname, host as hostname, gateway_port as proxyport,
  suspicions as suspecttimes, started as starttime, last_seen as iamalivetime
from silos;

create table orleansquery (querykey text primary key, querytext text not null);

insert into orleansquery values
('InsertMembershipVersionKey', $$
  with founded as (insert into clusters values (@DeploymentId, 0) on conflict do nothing returning 1)
  select exists (select from founded)
$$),

('MembershipReadAllKey', $$
  select version, silo_entries.* from clusters left join silo_entries using (cluster) where cluster = @DeploymentId
$$),

('MembershipReadRowKey', $$
  select version, entry.*
  from clusters
  left join (select * from silo_entries where (address, port, generation) = (@Address, @Port, @Generation)) entry using (cluster)
  where cluster = @DeploymentId
$$),

('GatewaysQueryKey', $$
  select address, proxyport, generation from silo_entries where (cluster, status) = (@DeploymentId, @Status) and proxyport <> 0
$$),

('InsertMembershipKey', $$
  with turn as (
    update clusters set version = version + 1
    where (cluster, version) = (@DeploymentId, @Version)
      and not exists (select from silos where (cluster, address, port, generation) = (@DeploymentId, @Address, @Port, @Generation))
    returning cluster
  ), joined as (
    insert into silos
    select cluster, @Address, @Port, @Generation, @SiloName, @HostName, @Status, @ProxyPort, null, @StartTime, @IAmAliveTime from turn
    returning 1
  )
  select exists (select from joined)
$$),

('UpdateMembershipKey', $$
  with turn as (
    update clusters set version = version + 1
    where (cluster, version) = (@DeploymentId, @Version)
      and exists (select from silos where (cluster, address, port, generation) = (@DeploymentId, @Address, @Port, @Generation))
    returning cluster
  ), changed as (
    update silos set status = @Status, suspicions = @SuspectTimes, last_seen = greatest(last_seen, @IAmAliveTime)
    from turn
    where (silos.cluster, address, port, generation) = (turn.cluster, @Address, @Port, @Generation)
    returning 1
  )
  select exists (select from changed)
$$),

('UpdateIAmAlivetimeKey', $$
  update silos set last_seen = greatest(last_seen, @IAmAliveTime)
  where (cluster, address, port, generation) = (@DeploymentId, @Address, @Port, @Generation)
$$),

-- Status 6 is Dead.
('CleanupDefunctSiloEntriesKey', $$
  delete from silos where (cluster, status) = (@DeploymentId, 6) and last_seen < @IAmAliveTime
$$),

('CleanupDefunctSiloEntryKey', $$
  delete from silos
  where (cluster, address, port, generation, status) = (@DeploymentId, @Address, @Port, @Generation, 6) and last_seen = @IAmAliveTime
$$),

('DeleteMembershipTableEntriesKey', $$
  delete from clusters where cluster = @DeploymentId
$$);
