// What the API sends, as far as the pages read it. /openapi/v1.json has the whole.

type Child = Node | string | null | undefined | false | Child[];
type Value = string | number | boolean;
type Scores = Record<string, number | null | undefined>;
type Query = Record<string, Value | Value[] | null | undefined>;
type Time = string | null;

/** One showing of a page. Its signal is aborted when the user leaves. */
interface Visit { signal: AbortSignal; query: URLSearchParams }
interface Page<T> { items: T[]; nextOffset: number | null }
interface Session { keyRequired: boolean; signedIn: boolean }

interface Column { name: string; role: string; kind: string }
interface ColumnReport extends Column { count: number; mean: number | null; min: number | null; max: number | null }
interface Extent { rows: number; groups: number; step: string | null; start: Time; end: Time }
interface Dataset extends Extent { name: string; uploadId: string; version: number; columns: Column[] }
interface FileReport extends Extent { columns: ColumnReport[]; periods: number[]; notes: string[] }
interface UploadResult { dataset: Dataset; file: FileReport }
interface GroupList { groups: { id: string | null }[]; total: number }
interface SeriesChoice { group: string | null; series: string }
interface HistoryPoint { row: number; time: Time; value: number | null }
interface SeriesHistory extends SeriesChoice { rows: number; points: HistoryPoint[] }
interface Seasons { periods: number[]; autocorrelation: number[]; spectrum: { period: number; amplitude: number }[] }

interface StepErrors { step: number; rmse: number | null; mae: number | null }
interface Trial {
  model: string; label: string; state: string; search: string; number: number; epochs: number; seconds: number; reason: string | null;
  parameters: Record<string, Value>; validation: Scores; test: Scores; gain: { test: number | null } | null;
  steps?: StepErrors[]; members?: { model: string; label: string; share: number }[];
}
interface Setup {
  horizon: number; lastStepOnly: boolean; metric: string; levels: number[]; budgetSeconds: number | null; notes: string[];
  trainingRows: number; validationRows: number; testRows: number; dataVersion: number; sampler: string;
}
interface Search {
  id: string; dataset: string; state: string; setup: Setup; seconds: number; best: Trial | null; running: Trial[];
  refitting: boolean; reason: string | null;
  trials: Record<"planned" | "waiting" | "running" | "done" | "failed" | "cancelled" | "paused" | "pruned", number>;
}
interface Leaderboard {
  dataset: string; search: string; setup: Setup; best: Trial | null; baseline: Trial | null; rows: Trial[]; total: number;
  notes: string[]; comparison: { pValue: number; leaderIsBetter: boolean } | null;
}
interface ModelTrials { model: string; numbers: number[]; validation: number[]; parameters: Record<string, (Value | null)[]> }
interface Curve { number: number; model: string; label: string; state: string; epochs: { epoch: number; validation: number | null }[] }
interface TrialSummary {
  metric: string; models: ModelTrials[]; curves: Curve[];
  reasons: { state: string; model: string; reason: string; trials: number; label: string }[];
}
interface ModelInfo { name: string; summary: string }
interface Champion { horizon: number; lastStepOnly: boolean; model: Trial; dataVersion: number; pinned: boolean; previous: Trial[] }
interface Cluster {
  silos: { name: string; address: string; roles: string[]; slots: { device: string; search: string | null; trial: number | null }[] }[];
  searches: Search[];
}

interface ForecastPoint extends SeriesChoice { time: Time; step: number; value: number; [bound: `${"lo" | "hi"}${number}`]: number }
interface Forecast { dataVersion: number; points: ForecastPoint[]; notes: string[] }
interface TestForecasts {
  points: { row: number; time: Time; truth: number | null; forecast: number | null; step: number | null }[]; notes: string[];
}
interface Rise { rise: number; standardError: number }
interface Importance {
  error: number; origins: number; heldOut: boolean;
  columns: (Rise & { columns: string[]; role: string })[]; lags: (Rise & { fromLag: number; toLag: number })[];
}
interface Attention {
  name: string;
  weights: {
    weight: number; fromLag: number | null; toLag: number | null; label: string | null; period: number | null; dataAmplitude: number | null;
  }[];
}
interface LiveErrors { values: number; mae: number; rmse: number; drift: number | null; coverage: Scores }
interface Live { errors: LiveErrors; origins: { index: number; time: Time; errors: LiveErrors }[] }
interface Explanation {
  model: Trial; baseline: Trial | null; setup: Setup; attention: Attention[]; importance: Importance | null; live: Live | null;
  notes: string[];
}

/** What 'almanac forecast --report' puts into its page. */
interface ReportFacts {
  file: FileReport; leaderboard: Leaderboard; explanation: Explanation; notes: string[];
  series: { history: SeriesHistory; forecast: ForecastPoint[]; test: TestForecasts }[];
}
