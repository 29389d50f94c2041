// The plant's limits on a family's batches (models/rules.md).
#pragma once

#include "problem.hpp"

inline Int job_count(const Batch& batch) {
    Int jobs = 0;
    for (const Share& share : batch.jobs) jobs += share.count;
    return jobs;
}

// Moves up to so many jobs from the end of one batch to another.
inline void pour(Batch& from, Batch& to, Int most) {
    while (most > 0 && !from.jobs.empty()) {
        Share& last = from.jobs.back();
        const Int count = std::min(most, last.count);
        const auto same = [&](const Share& share) { return share.row == last.row; };
        if (const auto share = std::find_if(to.jobs.begin(), to.jobs.end(), same); share != to.jobs.end())
            share->count += count;
        else
            to.jobs.push_back({last.row, count});
        most -= count;
        last.count -= count;
        if (!last.count) from.jobs.pop_back();
    }
}

// A partition of one family that keeps its limits: this one, or one near it. What must move goes to the last batches.
inline Schedule within_limits(const Family& family, Schedule batches) {
    const int index = batches[0].family;
    const Int count = std::clamp<Int>(length(batches), family.fewest_batches(), family.max_batches);
    Batch spare{index, {}};
    for (int place = 0; place < length(batches); ++place)
        pour(batches[place], spare, job_count(batches[place]) - (place < count ? family.max_size : 0));
    batches.resize(count, {index, {}});
    for (auto batch = batches.rbegin(); batch != batches.rend() && !spare.jobs.empty(); ++batch)
        pour(spare, *batch, family.max_size - job_count(*batch));
    batches.erase(std::remove_if(batches.begin(), batches.end(), [](const Batch& batch) { return batch.jobs.empty(); }),
                  batches.end());
    return batches;
}
