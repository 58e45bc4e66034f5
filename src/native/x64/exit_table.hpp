#pragma once

#include "native/function.hpp"

namespace menagerie::native::x64 {

/// What each guard of a function does when it fails. The code only says which site it is, and where the registers
/// have been put.
class ExitTable {
public:
    /// An operand of an exit: `addend`, plus a word of the frame unless `word` is `kNoWord`.
    struct Operand {
        static constexpr std::uint32_t kNoWord = UINT32_MAX;
        std::uint32_t word;
        std::int64_t addend;
        bool operator==(const Operand&) const = default;
    };

    explicit ExitTable(std::size_t exitCount) : latestSites_(exitCount, kNoSite) {}

    /// Returns the number of the site, which is that of the exit's previous one if they are alike.
    std::uint32_t addSite(std::size_t exit, const ExitPlan& plan, std::span<const Operand> operands);

    /// Makes the stores of a site and returns its code. Generated code calls this.
    static std::int64_t take(const ExitTable* table, std::uint32_t site, const std::int64_t* frame) noexcept;

private:
    static constexpr std::uint32_t kNoSite = UINT32_MAX;
    struct Site {
        std::int64_t code;
        std::uint32_t firstStore;
        std::uint32_t storeCount;
        std::uint32_t firstOperand;
    };

    std::vector<ExitStore> stores_;
    std::vector<std::uint32_t> latestSites_;
    std::vector<Site> sites_;
    std::vector<Operand> operands_;
};

}  // namespace menagerie::native::x64
