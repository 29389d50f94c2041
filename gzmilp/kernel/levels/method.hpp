// The outline of the level bound (models/levels.md). A new pricer or branching rule is one file and one line here.
#pragma once

#include "branching/counts.hpp"
#include "branching/jobs.hpp"
#include "pricers/chain.hpp"
#include "pricers/jobs.hpp"
#include "pricers/stretches.hpp"
#include "pricers/subsets.hpp"

using PricerMaker = PricerRef (*)(const Request&, Int& effort);

// In the first stage, a family gets the first of these that does not decline.
inline const std::vector<PricerMaker> FIRST_PRICERS{
    stretch_pricer,     // item availability
    subset_pricer,      // small families, exactly
    ChainPricer::make,  // large families, relaxed
};

// A later stage starts again, with one of these for the families whose relaxation has been seen to flatter them.
inline const std::vector<PricerMaker> EXACT_PRICERS{
    subset_pricer,
    JobPricer::make,
};

using BranchingRule = std::vector<Candidate> (*)(const Problem&, const Node&, const std::vector<Master::Used>&);

// A node is split at its peak, or by the best candidate of the first of these that has any.
inline const std::vector<BranchingRule> BRANCHING_RULES{
    count_candidates,
    job_candidates,
};
