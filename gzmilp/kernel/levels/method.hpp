// The outline of the level bound (models/levels.md). A new pricer or branching rule is one file and one line here.
#pragma once

#include "branching/counts.hpp"
#include "branching/jobs.hpp"
#include "pricers/chain.hpp"
#include "pricers/jobs.hpp"
#include "pricers/stretches.hpp"
#include "pricers/subsets.hpp"

namespace levels {

// A part of the method, and the name by which a test can choose it.
template <class Function>
struct Part {
    const char* name;
    Function function;
};

using PricerMaker = PricerRef (*)(const Request&, Int& effort);

// In the first stage, a family gets the first of these that does not decline.
inline const std::vector<Part<PricerMaker>> FIRST_PRICERS{
    {"stretches", stretch_pricer},  // item availability
    {"subsets", subset_pricer},     // small families, exactly
    {"chain", ChainPricer::make},   // large families, relaxed
};

// A later stage starts again, with one of these for the families whose relaxation has been seen to flatter them.
inline const std::vector<Part<PricerMaker>> EXACT_PRICERS{
    {"subsets", subset_pricer},
    {"jobs", JobPricer::make},
};

using BranchingRule = std::vector<Candidate> (*)(const Problem&, const Node&, const std::vector<Master::Used>&);

// A node is split at its peak, or by the best candidate of the first of these that has any.
inline const std::vector<Part<BranchingRule>> BRANCHING_RULES{
    {"counts", count_candidates},
    {"jobs", job_candidates},
};

}  // namespace levels
