-- What else a leaderboard is sorted by.
alter table trials add column test_loss double precision;
alter table trials add column epochs integer;
alter table trials add column seconds double precision;
