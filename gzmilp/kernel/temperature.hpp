// What the annealers share: the scale of their temperatures, and their score.
#pragma once

#include <cmath>

#include "problem.hpp"

// With a little of a job's time, for instances that have next to no setups. Temperatures are shares of it.
inline double typical_setup(const Problem& problem) {
    double setups = 0, times = 0;
    for (const Family& family : problem.families) {
        setups += static_cast<double>(family.setup[0] + family.setup[1]);
        times += static_cast<double>(family.total[0] + family.total[1]) / static_cast<double>(family.jobs);
    }
    return std::max(1.0, (setups + times / 10) / (2 * length(problem.families)));
}

// A little above `top`, which no term exceeds: the more so, the more terms lie within a few times `softness` of it.
inline double soft_maximum(const std::vector<double>& terms, double top, double softness) {
    const double slope = 1 / (4 * softness);
    double sum = 0;
    for (double term : terms) {
        double weight = std::max(0.0, 1 - (top - term) * slope);  // to the fourth power: nearly exp
        weight *= weight;
        sum += weight * weight;
    }
    return top + softness * std::log(std::max(1.0, sum));
}
