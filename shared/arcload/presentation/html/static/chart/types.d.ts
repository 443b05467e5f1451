// What presentation/html/schedule.py writes. A day is a number of calendar days from today.

/** A first day, and the day after the last. */
type Span = [first: number, end: number];

/** Classes of the style sheet, and a span. A marker's span is empty. */
type Shape = [look: string, first: number, end: number];

interface Order {
  id: string;
  label: string;
  span: Span;
  isLate: boolean;
  shapes: Shape[];
  about: string;
}

interface Task {
  order: string;
  id: string;
  label: string;
  shop: string | null;
  /** The one with the most hours first. */
  resources: string[];
  status: "planned" | "running" | "milestone" | "wait" | "finished";
  hasBegun: boolean;
  span: Span;
  /** Working days still to do; for a wait, its calendar days. */
  days: number;
  float: number | null;
  isCritical: boolean;
  isLate: boolean;
  isPinned: boolean;
  /** From its predecessors. */
  links: [order: string, task: string, type: string, lag: number][];
  baseline: Span | null;
  shapes: Shape[];
  about: string;
}

/** A skill, or a machine in its shop. Each list has hours for every working day from today. */
interface Load {
  label: string;
  shop: string | null;
  resource: string;
  booked: number[];
  expected: number[];
  capacity: number[];
}

interface PlanData {
  today: string;
  horizon: number;
  span: Span;
  workdays: number[];
  orders: Order[];
  tasks: Task[];
  loads: Load[];
}

// What the scripts make of it.

interface Link {
  from: Task;
  to: Task;
  type: string;
  lag: number;
}

/** An order, a shop or a machine, with those of its tasks that pass the filters. */
interface Group {
  id: string;
  label: string;
  order?: Order;
  tasks: Task[];
}

/** A task's row, or without a task its group's. */
interface Row {
  group: Group;
  task?: Task;
  label: string;
  isOpen?: boolean;
}

/** The days that are drawn, and where. */
interface Scale {
  span: Span;
  dayWidth: number;
  x(day: number): number;
}

/** A change that is not yet kept: where tasks and orders would lie, and a new link. */
interface Draft {
  spans: Map<Task | Order, Span>;
  link?: Link;
}
