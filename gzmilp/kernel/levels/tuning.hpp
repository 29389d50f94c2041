// The numbers that steer the level bound. None of them can make a bound false: each trades time or memory against the
// bound's strength. The gap is what a node's bound lacks to the best makespan, and effort is about a nanosecond.
#pragma once

#include "../problem.hpp"

namespace levels {

// Pausing. Longer steps cost fewer locks, and make a stop or another worker wait longer.
constexpr Int STEP_EFFORT = 5'000'000;
constexpr Int SOLVE_EFFORT = 50'000'000;  // for the master of a node that is to be split

// Memory. More lets the search stay best-first, and narrow its pricers, for longer.
constexpr std::size_t MOST_NODE_BYTES = 200'000'000;
constexpr Int MOST_PRICER_BYTES = 300'000'000;

// Giving up on a node. Higher limits save a few bounds, and let a bad master waste more.
constexpr int MOST_ROUNDS = 3000;
constexpr int MOST_FAILURES = 3;
constexpr int MOST_LEVELS = 400;

// The master. More rows and columns save rounds of pricing, and slow every pivot.
constexpr int LEVELS_A_ROUND = 8;
constexpr int SPARE_COLUMNS = 2;         // that a node keeps for each basic one
constexpr int WORN_PIVOTS = 1000;        // with 3 more for each row, after which the tableau is built afresh
constexpr int WORN_COLUMNS_A_ROW = 5;    // likewise
constexpr double COVERING_NOISE = 1e-7;  // on a job's row. Less stalls the simplex method, and more blurs the bound

// How far a solution may break a level. More ends a node sooner, with a weaker bound.
constexpr double USUAL_TOLERANCE = 0.015;   // of the gap
constexpr double MOST_TOLERANCE = 0.25;     // of the gap
constexpr double PARENTS_GAP = 0.2;         // the share of it that always counts as the gap
constexpr double WINDOW_SHARE = 0.2;        // of what the window's width costs, if that is more
constexpr double MOST_WINDOW_SHARE = 0.15;  // of the gap
constexpr double CROWDED_LEVELS = 50;       // with more, the tolerance grows with their square
constexpr double NEAR_ENOUGH = 3.5;         // tolerances that further rounds could still gain

// Haste. More of it brings the first good bounds sooner, and has more nodes evaluated twice.
constexpr double HASTY_NODE = 0.02;          // of the effort so far, after which a node is in full haste
constexpr double HASTY_TOLERANCE = 0.015;    // of the gap, on top of the usual
constexpr double DISTANCE_SHARE = 0.1;       // of the way to the frontier, if that is more
constexpr double NOTABLE_SLACK = 2;          // usual tolerances, beyond which a node is evaluated again before a split
constexpr double REPEAT_BEFORE_HALVING = 3;  // unless halving its window gains this many times the slack
constexpr double OVERDUE = 3;                // times that effort, after which a node is put aside once it has come
constexpr double FAR_ENOUGH = 0.5;           // this share of the way from the frontier to the most that it can reach
constexpr double NARROWED_WITHIN = 0.3;      // of the gap above the frontier; a node beyond it is not narrowed in haste
constexpr double CLEARLY_BELOW = 0.1;        // of the gap below the frontier, where a wide window is not priced

// Bands. Narrower ones give a stronger bound, and a larger master.
constexpr int FIRST_BANDS = 8;        // on a ramp
constexpr int MOST_BANDS = 64;        // beyond which single levels are used
constexpr Int LEVELS_A_BAND = 16;     // at most
constexpr int FEW_LEVELS = 30;        // with fewer that are tight, halving the bands is always tried
constexpr double BANDS_GAIN = 0.03;   // of the gap, which the last halving must have gained
constexpr double BANDS_AGEING = 1.2;  // from a node to its child, so that halving is tried again in the end

// Guesses at columns. They are quicker than a round of pricing, and give no bound.
constexpr double GUESSING_ROUNDS = 3;         // the effort, in rounds of pricing, that they may take between two rounds
constexpr double IDLE_GUESSING_ROUNDS = 0.5;  // the same, once they promise less than the tolerance
constexpr int QUICK_ANYWAY = 5000;            // a chain with fewer stretches makes none
constexpr int SPREAD_CELLS = 30;              // of a chain, which a guess takes evenly
constexpr int MOST_NEAR_CELLS = 150;          // which it takes near the cuts in use

// Narrowing. It costs two rounds of pricing and a copy, and makes all later rounds shorter.
constexpr double NARROW_AGAIN = 0.8;         // of the last margin
constexpr double WORTH_NARROWING = 0.8;      // of the steps; a copy that keeps more only costs memory
constexpr double PROMISING_NARROWING = 0.5;  // of a sample of a chain's steps; if more would stay, it is not tried
constexpr int BRIDGED_CELLS = 3;             // a shorter gap in a fan costs less to price than to skip

// Listed pricers. They are exact, and their steps take memory.
constexpr double MOST_SUBSET_EDGES = 8e5;  // 14 jobs
constexpr double MOST_STRETCH_EDGES = 2e6;
constexpr double EXACT_STEPS = 2e6;       // for one family in a later stage
constexpr double EXACT_ITEM_STEPS = 8e6;  // under item availability, where no job prices can stand in

// Chains. More cells give a stronger bound, and a round takes time with their square.
constexpr double FIRST_CELLS = 200;  // at most; more would delay the first bound
constexpr int MOST_CELLS = 20'000;
constexpr Int CHAIN_ENDS = 12;            // the part of a family, at each end, over which the first cells widen
constexpr Int POINTS_A_CELL = 3;          // Pareto points that are listed
constexpr double DEEPER_AGAIN = 2;        // times the points that were listed last, before they are listed anew
constexpr int BLOCK_CELLS = 16;           // that are skipped together
constexpr double EXCESS_COUNTS = 0.1;     // other nodes have other weights, so a dear cell may yet be used
constexpr double MOST_CELL_PARTS = 64;    // into which one review cuts a cell
constexpr double LEAST_REACH = 0.01;      // what a unit of need is always taken to cost, for the price of the peak
constexpr Int REALISING_EFFORT = 30'000;  // for the real batch nearest to a stretch

// Tables of costs by height. They make each question quicker, and take time and cache to fill.
constexpr Int QUESTIONS_A_HEIGHT = 8;  // that a table must answer
constexpr Int MOST_TABLED = 8000;      // heights

// Job prices. A longer search finds better batches and a higher floor.
constexpr Int BRIEF_NODES = 500;        // for the first look at a box
constexpr Int PATIENCE_GROWTH = 10;     // after a search that was broken off
constexpr Int MOST_PATIENCE = 100;      // times the first
constexpr double PATIENT_ROUND = 0.1;   // of the effort so far, which a round may then take
constexpr double PATIENT_REPEAT = 0.3;  // the same, once the node has the least bound
constexpr int IDLE_ROUNDS = 4;          // with a broken-off search and no gain, after which no more are tried
constexpr double WORTH_OFFERING = 0.3;  // of the best reduced cost so far
constexpr int MOST_OFFERS = 24;         // in a round
constexpr int MOST_BOX_PIVOTS = 25;     // for a box's multipliers
constexpr Int NODES_A_LISTED_BATCH = 300;

// Rows for jobs. More of them give a stronger bound, and prices that are much slower to settle.
constexpr int FEW_JOB_ROWS = 24;       // up to which none are shared
constexpr int FIRST_OWN_ROWS = 8;      // for the longest jobs
constexpr int SHARED_ROWS = 12;        // about, for the others
constexpr int LEAST_SHARING = 9;       // rows of jobs; fewer get their own
constexpr double MORE_OWN_ROWS = 0.5;  // of the family's rows in the master, at a time
constexpr double ROWS_GAIN = 0.03;     // of the gap, which the last ones must have gained
constexpr double USUAL_MASTER = 80;    // in a master of so many rows; that grows with their square
constexpr double ROWS_WINDOW = 0.3;    // of what the window's width costs, likewise
constexpr double ROWS_AGEING = 0.01;   // of the gap, from a node to its child, so that more are tried again in the end

// A box that is hard to search. Splits and cells prune it, and take the time of many nodes.
constexpr Int PLAIN_NODES = 200;       // that it gets before either
constexpr double LONG_JOB = 0.1;       // of a batch; it is split on a fraction of a longer job
constexpr double OUTSTANDING_JOB = 3;  // times the median row, which that job must also exceed
constexpr double PAYING_SPLIT = 1;     // if the halves together have less than this times its budget
constexpr int MOST_SPLITS = 40;        // within one another
constexpr Int COMPLETION_CELLS = 512;

// Branching. More trials and pivots shrink the tree, and beyond these by less than they cost.
constexpr int STRONG_TRIALS = 8;
constexpr int STRONG_PIVOTS = 30;
constexpr double TRIAL_MEMORY = 0.95;   // what an earlier trial of a kind still counts after the next
constexpr double TOTAL_FIRST = 5;       // a family's number of batches nearly always moves the bound most
constexpr double TOPS_COUNT = 0.7;      // the score of a count by tops, beside one by feet
constexpr double HALVING_GAINS = 0.14;  // of a window's breach, if it is halved
constexpr double ALL_HALVINGS = 7;      // times that, if it is halved down to a point
constexpr double HALVE_AT_ONCE = 1.5;   // a breach, in times the gap, for which no other split is tried

// Windows for a MILP solver. It closes a small instance soonest in few, wide ones.
constexpr int FEW_ROWS = 50;
constexpr double SMALL_BREACH = 0.04;  // of the peak

// Looking for schedules. That finds them sooner, and takes effort from the bound.
constexpr double PLUNGING = 0.1;        // of the effort
constexpr Int START_EVERY = 4'000'000;  // about one short cycle of the local search

// When a stage is reviewed. A review takes time, and a late one leaves a weak stage running.
constexpr double STANDSTILL = 0.003;  // of the gap, if that is all the progress after many nodes
constexpr Int MANY_NODES = 100;
constexpr double LEAST_PROGRESS = 0.03;  // of the gap, which is otherwise expected of branching
constexpr double WIDE_GAP = 0.002;       // of the makespan; slow progress will not close that
constexpr double KEPT_WINDOWS = 0.3;     // of the gap; under new job prices, the windows within it start as one node
constexpr double WARM_WINDOWS = 0.2;     // of the gap below the bound; a window above it starts the next stage unhalved
constexpr std::size_t MOST_WINDOWS = 200;    // that a stage remembers for the next
constexpr Int SETTLED_EFFORT = 100'000'000;  // before which a wide gap is mostly the schedule's

// What a review expects of better pricers. Hoping for more starts again sooner, with slower nodes.
constexpr int JUDGED_COLUMNS = 3;             // of a family, by which its real cost is estimated
constexpr Int IMPROVING_A_ROW = 10'000;       // the effort for each of them
constexpr double GAIN_GROWS = 1.5;            // a finer pricer's gain, once the weights adapt to it
constexpr double LEAP = 1.2;                  // times the excess of real batches; if a finer pricer gains more,
constexpr double LEAP_COUNTS = 0.4;           // only this share of that excess is expected
constexpr double EXCESS_SHRINKS = 0.7;        // an exact pricer's, which comes from one guess at real batches
constexpr double FINE_ENOUGH = 0.01;          // of the gap
constexpr double FINER_FIRST = 6;             // times what exact pricers add; those then wait for the next review
constexpr double GAP_A_ROW = 0.0001;          // that job prices must promise, since they are slow to settle
constexpr double LEAST_SHARE_OF_REST = 0.05;  // for any but the first family that gets rows
constexpr double BLAME = 0.01;                // of the gap; if the weights blame less, the worst fits go first

// What a review expects them to cost, and what it may spend.
constexpr double RESTART_LOSS = 0.3;     // in times the progress, for starting again
constexpr double DOUBLING_LOSS = 0.5;    // likewise, for each doubling of a node's time
constexpr double CUBE_EFFORT = 6;        // of a node, for the cube of the master's rows
constexpr int USUAL_ROWS = 24;           // that job prices add to the master,
constexpr double USUAL_ROW_SHARE = 0.1;  // with this share of the family's
constexpr double JOB_PRICING = 10000;    // for a row of jobs, beside one round of a chain
constexpr double ROUNDS_A_NODE = 3;
constexpr double ROUND_SHARE = 0.03;  // of the effort so far, for one round of pricing
constexpr double NODE_SHARE = 1;      // of the effort so far, for one node
constexpr int STUCK_ROWS = 450;       // that a stage gets if it could not go on otherwise

}  // namespace levels
