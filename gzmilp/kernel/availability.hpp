// What a batch needs: the one thing in which batch and item availability differ (models/items.md).
#pragma once

#include "problem.hpp"

// Jobs that move one by one, in Johnson order: how far machine 1 must be ahead for them, and what they gain.
struct Run {
    Int lead = -HUGE_TIME, gain = 0;

    static Run of(const Pair& time, Int count) {
        if (!count) return {};
        return {time[0] + std::max<Int>(0, (count - 1) * (time[0] - time[1])), count * (time[1] - time[0])};
    }
    Run then(const Run& next) const { return {std::max(lead, next.lead - gain), gain + next.gain}; }
};

// need1 and need2 of a batch that gains as `jobs` do, and would need `need_1` with no transport time.
inline Pair needs_with(const Family& family, const Run& jobs, Int need_1) {
    const Int need = need_1 + family.transport;
    return {need, need + jobs.gain + family.setup_gain(0)};
}

// Under item availability, in the best order of the jobs. The shares must come by rising row.
inline Pair item_needs(const Family& family, bool detached, const std::vector<Share>& shares) {
    const auto run = [&](const Share& share, Int less) {
        return Run::of(family.rows[share.row].time, share.count - less);
    };
    Run all;
    for (const Share& share : shares) all = all.then(run(share, 0));
    const Int unhindered = all.lead - family.setup_gain(0);
    if (detached || family.setup[0] + family.rows[shares[0].row].time[0] <= unhindered)
        return needs_with(family, all, unhindered);
    // The setup on machine 2 waits for the first job, so each job is tried as that leader.
    std::vector<Run> after(shares.size());
    for (int k = length(shares) - 1; k > 0; --k) after[k - 1] = run(shares[k], 0).then(after[k]);
    Run before;
    Int least = HUGE_TIME;
    for (int k = 0; k < length(shares); ++k) {
        const Pair& time = family.rows[shares[k].row].time;
        const Run leader = Run::of({family.setup[0] + time[0], family.setup[1] + time[1]}, 1);
        least = std::min(least, leader.then(before).then(run(shares[k], 1)).then(after[k]).lead);
        before = before.then(run(shares[k], 0));
    }
    return needs_with(family, all, least);
}

inline Pair needs_of(const Problem& problem, const Batch& batch) {
    const Family& family = problem.families[batch.family];
    if (!problem.items) return family.batch_needs(problem.work(batch));
    std::vector<Share> shares = batch.jobs;
    std::sort(shares.begin(), shares.end(), [](const Share& p, const Share& q) { return p.row < q.row; });
    return item_needs(family, problem.detached, shares);
}

// The makespan of the batches in Johnson order.
inline Int makespan_of(const Problem& problem, const Schedule& schedule) {
    std::vector<Shape> shapes;
    Int load_2 = 0, gained = 0, slack = 0;
    for (const Batch& batch : schedule) {
        shapes.emplace_back(needs_of(problem, batch));
        load_2 += problem.families[batch.family].setup[1] + problem.work(batch)[1];
    }
    std::sort(shapes.begin(), shapes.end());
    for (const Shape& shape : shapes) {
        slack = std::max(slack, shape.need - gained);
        gained += shape.gain;
    }
    return load_2 + slack;
}
