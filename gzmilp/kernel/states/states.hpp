// Dynamic programming over the jobs that are left, for instances with few such states (models/states.md).
// It can pause and go on.
#pragma once

#include "../subsets.hpp"

namespace states {

class States {
  public:
    Int effort = 0;

    explicit States(const Problem& given) : problem(given) {
        int count = 1;
        for (int index = 0; index < length(problem.families); ++index) {
            Part& part = parts.emplace_back(Part{Subsets(problem, index), count, {}});
            for (int set = 0; set <= part.sets.whole(); ++set) part.work.push_back(problem.work(part.sets.batch(set)));
            count *= part.sets.whole() + 1;
            effort += 300 * part.sets.whole();
        }
        labels.resize(count);
        labels[state = count - 1].push_back({0, 0, -1, 0, 0});
    }

    // FOUND if the schedule is optimal and below `upper`, and REFUTED if no schedule is below it. `upper` may only
    // fall.
    State run(Int upper, Int budget) {
        for (const Int limit = effort + budget; state; --state, effort += 5) {
            if (effort > limit) return PAUSED;
            if (held > MOST_LABELS) return UNDECIDED;
            if (!labels[state].empty()) expand(upper);
        }
        const Label* best = nullptr;
        for (const Label& label : labels[0])
            if (label.free_2 < upper) {
                best = &label;
                upper = label.free_2;
            }
        if (!best) return REFUTED;
        schedule.clear();
        for (int at = 0; best->before >= 0; best = &labels[at][best->before]) {
            schedule.push_back(parts[best->family].sets.batch(best->set));
            at += best->set * parts[best->family].stride;
        }
        std::reverse(schedule.begin(), schedule.end());
        return FOUND;
    }

    Schedule schedule;

  private:
    static constexpr Int MOST_LABELS = 8'000'000;  // about 400 MB

    struct Part {
        Subsets sets;
        int stride;
        std::vector<Pair> work;
    };
    // When the machines fall free, and the batch that led here from which label.
    struct Label {
        Int free_1, free_2;
        int before, family, set;
    };

    const Problem& problem;
    std::vector<Part> parts;
    std::vector<std::vector<Label>> labels;  // for each state, none later than another on both machines
    std::vector<int> batches;
    int state;
    Int held = 0;

    int left_of(const Part& part) const { return state / part.stride % (part.sets.whole() + 1); }

    void expand(Int upper) {
        Pair due{};  // the least work left for each machine
        for (int index = 0; index < length(parts); ++index)
            for (int machine : {0, 1})
                if (const int left = left_of(parts[index]))
                    due[machine] += problem.families[index].setup[machine] + parts[index].work[left][machine];
        for (int index = 0; index < length(parts); ++index) {
            const Part& part = parts[index];
            const Pair& setup = problem.families[index].setup;
            const int left = left_of(part);
            part.sets.parts(left, false, batches);
            effort += 4 * length(batches) * length(labels[state]) + 40;
            for (int set : batches) {
                const Pair& needs = part.sets.needs[set];
                const Int again = set != left, time_1 = setup[0] + part.work[set][0],
                          time_2 = setup[1] + part.work[set][1];
                for (int before = 0; before < length(labels[state]); ++before) {
                    const Label& from = labels[state][before];
                    const Int start_2 = std::max(from.free_2, from.free_1 + needs[0]);
                    if (start_2 + due[1] + again * setup[1] >= upper ||
                        from.free_1 + due[0] + again * setup[0] >= upper)
                        continue;
                    keep(labels[state - set * part.stride],
                         {from.free_1 + time_1, start_2 + time_2, before, index, set});
                }
            }
        }
    }

    void keep(std::vector<Label>& known, const Label& label) {
        const auto covers = [](const Label& p, const Label& q) { return p.free_1 <= q.free_1 && p.free_2 <= q.free_2; };
        effort += 6 + length(known);
        if (std::any_of(known.begin(), known.end(), [&](const Label& other) { return covers(other, label); })) return;
        held -= length(known);
        known.erase(
            std::remove_if(known.begin(), known.end(), [&](const Label& other) { return covers(label, other); }),
            known.end());
        known.push_back(label);
        held += length(known);
    }
};

}  // namespace states
