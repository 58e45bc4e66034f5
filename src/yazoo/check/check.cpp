#include "yazoo/check/check.hpp"

#include <algorithm>

#include "yazoo/check/rules.hpp"

namespace menagerie::yazoo::check {

std::vector<Finding> findMistakes(const syntax::Tree& tree, const LibraryNames& library) {
    const Survey survey(tree);
    Findings findings;
    checkNames(survey, library, findings);
    checkAssignments(survey, findings);
    checkArguments(survey, findings);
    checkFlow(survey, findings);
    checkGuards(survey, findings);
    std::ranges::stable_sort(findings, {}, &Finding::offset);
    return findings;
}

}  // namespace menagerie::yazoo::check
