#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace menagerie::evolve {

/// Processes that search side by side, and meet now and then. This one is alone; `menagerie-mpi` has more.
class Islands {
public:
    virtual ~Islands() = default;

    [[nodiscard]] virtual std::size_t count() const { return 1; }
    /// This process's number. Island 0 writes the files and speaks to the user.
    [[nodiscard]] virtual std::size_t own() const { return 0; }
    /// The threads to use if the user names no number.
    [[nodiscard]] virtual std::size_t shareOfCores(std::size_t cores) const { return cores; }
    /// Waits until every island has a message, and gives them all to each.
    [[nodiscard]] virtual std::vector<std::string> exchange(std::string message) { return {std::move(message)}; }
};

}  // namespace menagerie::evolve
