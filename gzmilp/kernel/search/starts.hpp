// Schedules from the level bound that may be poor as they are, but have promising numbers of batches. Each gets a short
// cycle, and those that end best get longer ones: many short tries find more than a few long ones do.
#pragma once

#include "../problem.hpp"

namespace search {

class Starts {
  public:
    struct Trial {
        Schedule schedule;
        double stages;  // of its next cycle
        double score;   // at the end of its last
    };

    double stages = 0;  // of all trials so far

    bool empty() const { return fresh.empty() && tried.empty(); }

    void add(Schedule schedule) {
        if (length(fresh) == MOST_FRESH) fresh.erase(fresh.begin());
        fresh.push_back({std::move(schedule), FIRST_STAGES, 0});
    }

    // The newest, or the best of those tried.
    Trial take() {
        const bool is_fresh = !fresh.empty() && (tried.empty() || fresh_stages <= FRESH_SHARE * stages);
        std::vector<Trial>& from = is_fresh ? fresh : tried;
        Trial trial = std::move(from.back());
        from.pop_back();
        stages += trial.stages;
        if (is_fresh) fresh_stages += trial.stages;
        return trial;
    }

    // Takes back the schedule in which a cycle of this length ended.
    void keep(Schedule schedule, double last_stages, double score) {
        if (last_stages > 10 * FIRST_STAGES) return;
        const auto worse = [score](const Trial& other) { return other.score > score; };
        tried.insert(std::partition_point(tried.begin(), tried.end(), worse),
                     {std::move(schedule), 2 * last_stages, score});
        if (length(tried) > MOST_TRIED) tried.erase(tried.begin());
    }

  private:
    static constexpr int MOST_FRESH = 4, MOST_TRIED = 8;
    static constexpr double FIRST_STAGES = 70, FRESH_SHARE = 0.4;

    std::vector<Trial> fresh, tried;  // the latter by falling score
    double fresh_stages = 0;
};

}  // namespace search
