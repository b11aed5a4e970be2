namespace Almanac;

/// <summary>The test errors of one forecast step, over all series and origins; null where none was scored.</summary>
public sealed record StepErrors(int Step, double? Rmse, double? Mae);
