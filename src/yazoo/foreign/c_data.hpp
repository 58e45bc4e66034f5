#pragma once

#include <optional>
#include <span>
#include <vector>

#include "yazoo/objects/object_space.hpp"

/// A script's data as C sees it.
namespace menagerie::yazoo::foreign {

/// The primitive variables below some instances, in order of member. An array of records gives one span for each
/// field, so the time that this takes does not depend on its length. Void and hidden members are left out.
[[nodiscard]] std::vector<Span> columnsOf(ObjectSpace& space, const Span& start);

/// The elements of a composite that is an array, of any number of dimensions, or has just one primitive in it.
[[nodiscard]] std::optional<Span> soleColumn(const Span& composite);

/// A new array whose elements are `column`.
[[nodiscard]] Variable* makeArrayOf(ObjectSpace& space, Variable* column);

}  // namespace menagerie::yazoo::foreign
