// The problem in whole units, and schedules for it. The caller keeps the sum of all times below 2^50.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <vector>

using Int = std::int64_t;
using Wide = __int128;
constexpr Int HUGE_TIME = Int{1} << 60;

// A pair holds one value for each machine, or for each ramp: the front ramp (0) needs slack for time on machine 1
// and gains it from time on machine 2, and the back ramp (1) is its mirror image.
using Pair = std::array<Int, 2>;

inline Int ceil_div(Int top, Int bottom) { return top > 0 ? (top + bottom - 1) / bottom : top / bottom; }

template <class Container>
int length(const Container& items) {
    return static_cast<int>(items.size());
}

// How a search for a schedule that meets a target stands.
enum State : Int { PAUSED, FOUND, REFUTED, UNDECIDED };

struct Row {
    Pair time;
    Int count;
};

struct Family {
    Pair setup{};
    Int transport = 0;
    Int max_size = HUGE_TIME, max_batches = HUGE_TIME;  // the problem lowers both to the number of jobs
    std::vector<Row> rows;
    Pair total{};                         // the jobs' times, without setups
    Pair shortest{HUGE_TIME, HUGE_TIME};  // of one job
    Pair longest{};
    Pair head{};     // under batch availability, a batch's need on a ramp, less its jobs' time
    Int shared = 0;  // the sum of min(a, b)
    Int jobs = 0;

    Int setup_gain(int side) const { return setup[1 - side] - setup[side]; }
    Int job_gain(int side) const { return total[1 - side] - total[side]; }
    Pair batch_needs(const Pair& work) const { return {head[0] + work[0], head[1] + work[1]}; }

    bool limits_size() const { return max_size < jobs; }

    // Of any one batch.
    Int most_gain(int side) const {
        Int gain = setup_gain(side);
        for (const Row& row : rows) gain += row.count * std::max<Int>(0, row.time[1 - side] - row.time[side]);
        return gain;
    }

    Int fewest_batches() const { return ceil_div(jobs, max_size); }

    // Under batch availability, if no need exceeds the cap.
    Int fewest_batches(Int cap) const {
        Int fewest = fewest_batches();
        for (int machine : {0, 1})
            if (cap > head[machine]) fewest = std::max(fewest, ceil_div(total[machine], cap - head[machine]));
        return fewest;
    }
};

struct Share {
    int row;
    Int count;
};

struct Batch {
    int family;
    std::vector<Share> jobs;
};

using Schedule = std::vector<Batch>;

inline Batch batch_from(int family, const std::vector<Int>& counts) {
    Batch batch{family, {}};
    for (int row = 0; row < length(counts); ++row)
        if (counts[row]) batch.jobs.push_back({row, counts[row]});
    return batch;
}

// The family's rows with their counts split into powers of two, so that any number of a row's jobs is a sum of pieces.
inline std::vector<Share> pieces_of(const Family& family) {
    std::vector<Share> pieces;
    for (int row = 0; row < length(family.rows); ++row) {
        Int left = family.rows[row].count;
        for (Int size = 1; left > 0; size *= 2) {
            pieces.push_back({row, std::min(size, left)});
            left -= size;
        }
    }
    return pieces;
}

// A batch as the ramps see it. Sorting by `key` gives Johnson order.
struct Shape {
    Int key, need, gain;

    Shape() = default;
    explicit Shape(const Pair& needs)
        : key(needs[0] <= needs[1] ? needs[0] : HUGE_TIME - needs[1]), need(needs[0]), gain(needs[1] - needs[0]) {}
    bool operator<(const Shape& other) const { return key < other.key; }
};

struct Problem {
    std::vector<Family> families;
    bool detached;
    bool items;         // item availability, under which each family's rows must be in Johnson order
    Pair job_load{};    // without setups
    Pair load{};        // with one setup a family
    Int pareto_effort;  // the most that listing one family's Pareto points may cost

    Problem(std::vector<Family> given, bool is_detached, bool by_items, Int effort)
        : families(std::move(given)), detached(is_detached), items(by_items), pareto_effort(effort) {
        for (Family& family : families) {
            for (const Row& row : family.rows) {
                family.jobs += row.count;
                family.shared += row.count * std::min(row.time[0], row.time[1]);
            }
            family.max_size = std::min(family.max_size, family.jobs);
            family.max_batches = std::min(family.max_batches, family.jobs);
            for (int side : {0, 1}) {
                for (const Row& row : family.rows) {
                    family.total[side] += row.count * row.time[side];
                    family.shortest[side] = std::min(family.shortest[side], row.time[side]);
                    family.longest[side] = std::max(family.longest[side], row.time[side]);
                }
                family.head[side] = family.setup[side] - (detached ? family.setup[1] : 0) + family.transport;
                job_load[side] += family.total[side];
                load[side] += family.setup[side] + family.total[side];
            }
        }
    }

    // Of one family, in a schedule that meets the target (models/bounds.md, "Batches").
    Int most_batches(int index, Int target) const {
        const Family& family = families[index];
        Int most = family.max_batches;
        for (int machine : {0, 1}) {
            const Int spare = std::max<Int>(0, target - load[machine]);
            if (family.setup[machine]) most = std::min(most, 1 + spare / family.setup[machine]);
        }
        return most;
    }

    Pair work(const Batch& batch) const {
        Pair sum{};
        for (const Share& share : batch.jobs)
            for (int side : {0, 1}) sum[side] += share.count * families[batch.family].rows[share.row].time[side];
        return sum;
    }
};
