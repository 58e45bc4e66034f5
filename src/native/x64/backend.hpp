#pragma once

#include <memory>
#include <string>

#include "native/x64/allocator.hpp"
#include "native/x64/exit_table.hpp"

namespace menagerie::native::x64 {

/// The processor that this process runs on, or with `baseline` the oldest of its kind.
[[nodiscard]] Target hostTarget(bool baseline);

struct MachineCode {
    std::vector<std::uint8_t> bytes;
    std::size_t entryOffset = 0;
    std::shared_ptr<ExitTable> exits;  ///< The code holds its address.
    std::string listing;
    std::string error;
};

/// Takes a function through instruction selection and register allocation, and then writes it for any address.
class Backend {
public:
    Backend(Function& function, const Target& target);

    /// `address` is a multiple of 64.
    [[nodiscard]] MachineCode assemble(std::uintptr_t address, bool withListing) const;
    /// A guess at the size of the code, seldom too low.
    [[nodiscard]] std::size_t likelySize() const;

private:
    const Function& function_;
    Target target_;
    std::vector<std::int64_t> exitAddends_;
    Liveness liveness_;
    Allocation allocation_;
};

}  // namespace menagerie::native::x64
