// The subsets of one family's jobs, numbered in a mixed radix, so that taking jobs away is a subtraction.
#pragma once

#include "availability.hpp"

class Subsets {
  public:
    // The number of pairs of a subset and a part of it.
    static double pairs(const Family& family) {
        double product = 1;
        for (const Row& row : family.rows)
            product = std::min(1e18, product * (row.count + 1.0) * (row.count + 2.0) / 2);
        return product;
    }

    Subsets(const Problem& problem, int which) : family(problem.families[which]), index(which) {
        int sets = 1;
        for (const Row& row : family.rows) radix.push_back(sets), sets *= static_cast<int>(row.count + 1);
        needs.resize(sets);
        for (int set = 1; set < sets; ++set) needs[set] = needs_of(problem, lot(set));
    }

    std::vector<Pair> needs;  // of each set as a batch

    int whole() const { return length(needs) - 1; }

    Lot lot(int set) const {
        Lot batch{index, {}};
        for (int row = 0; row < length(radix); ++row)
            if (const int count = digit(set, row)) batch.jobs.push_back({row, count});
        return batch;
    }

    // The non-empty parts of a set. With `anchored`, only those that hold a job of its first row.
    void parts(int set, bool anchored, std::vector<int>& found) const {
        found.assign(1, 0);
        for (int row = 0; row < length(radix); ++row) {
            const int most = digit(set, row), end = length(found);
            for (int count = 1; count <= most; ++count)
                for (int k = 0; k < end; ++k) found.push_back(found[k] + count * radix[row]);
            if (most && anchored) found.erase(found.begin()), anchored = false;
        }
        if (!found[0]) found.erase(found.begin());
    }

  private:
    const Family& family;
    int index;
    std::vector<int> radix;

    int digit(int set, int row) const { return set / radix[row] % static_cast<int>(family.rows[row].count + 1); }
};
