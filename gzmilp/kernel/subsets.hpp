// The subsets of one family's jobs, numbered in a mixed radix, so that taking jobs away is a subtraction.
#pragma once

#include "availability.hpp"
#include "limits.hpp"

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
        for (const Row& row : family.rows) {
            radix.push_back(sets);
            sets *= static_cast<int>(row.count + 1);
        }
        needs.resize(sets);
        too_large.resize(sets);
        for (int set = 1; set < sets; ++set) {
            const Batch whole_set = batch(set);
            needs[set] = needs_of(problem, whole_set);
            too_large[set] = job_count(whole_set) > family.max_size;
        }
    }

    std::vector<Pair> needs;  // of each set as a batch

    int whole() const { return length(needs) - 1; }

    Batch batch(int set) const {
        Batch batch{index, {}};
        for (int row = 0; row < length(radix); ++row)
            if (const int count = digit(set, row)) batch.jobs.push_back({row, count});
        return batch;
    }

    // The parts of a set that can be a batch. With `anchored`, only those that hold a job of its first row.
    void parts(int set, bool anchored, std::vector<int>& found) const {
        found.assign(1, 0);
        for (int row = 0; row < length(radix); ++row) {
            const int most = digit(set, row), end = length(found);
            for (int count = 1; count <= most; ++count)
                for (int k = 0; k < end; ++k) found.push_back(found[k] + count * radix[row]);
            if (!most || !anchored) continue;
            found.erase(found.begin());
            anchored = false;
        }
        if (!found[0]) found.erase(found.begin());
        if (!family.limits_size()) return;
        found.erase(std::remove_if(found.begin(), found.end(), [&](int part) { return too_large[part]; }), found.end());
    }

  private:
    const Family& family;
    int index;
    std::vector<int> radix;
    std::vector<char> too_large;  // for the family's limit on a batch

    int digit(int set, int row) const { return set / radix[row] % static_cast<int>(family.rows[row].count + 1); }
};
