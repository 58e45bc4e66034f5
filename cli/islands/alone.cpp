#include "join.hpp"

namespace menagerie::cli {

std::unique_ptr<evolve::Islands> joinIslands() { return std::make_unique<evolve::Islands>(); }

}  // namespace menagerie::cli
