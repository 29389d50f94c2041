// The plant's limits on a family's batches (models/rules.md).
#pragma once

#include "problem.hpp"

inline Int job_count(const Lot& lot) {
    Int jobs = 0;
    for (const Share& share : lot.jobs) jobs += share.count;
    return jobs;
}

// Moves up to so many jobs from the end of one lot to another.
inline void pour(Lot& from, Lot& to, Int most) {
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

// A partition of one family that keeps its limits: this one, or one near it. What must move goes to the last lots.
inline Plan within_limits(const Family& family, Plan lots) {
    const int index = lots[0].family;
    const Int count = std::clamp<Int>(length(lots), family.fewest_batches(), family.max_batches);
    Lot spare{index, {}};
    for (int place = 0; place < length(lots); ++place)
        pour(lots[place], spare, job_count(lots[place]) - (place < count ? family.max_size : 0));
    lots.resize(count, {index, {}});
    for (auto lot = lots.rbegin(); lot != lots.rend() && !spare.jobs.empty(); ++lot)
        pour(spare, *lot, family.max_size - job_count(*lot));
    lots.erase(std::remove_if(lots.begin(), lots.end(), [](const Lot& lot) { return lot.jobs.empty(); }), lots.end());
    return lots;
}
