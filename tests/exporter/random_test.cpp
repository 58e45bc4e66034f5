// Seeded properties: both exports do what the ordinary machine does.

#include <gtest/gtest.h>

#include "agreement.hpp"
#include "common/random_outline.hpp"
#include "outline/assembly.hpp"
#include "random_assembly.hpp"

namespace menagerie::exporter {
namespace {

using namespace menagerie::testing;

Agreement agreementOn(std::uint32_t programs, const std::function<std::string(RandomAssembly&)>& make) {
    Agreement agreement;
    for (std::uint32_t seed = 0; seed < propertyRuns(programs); ++seed) {
        RandomAssembly random(seed);
        const std::string source = make(random);
        agreement.add(source, {{}, random.inputs(), random.inputs()});
    }
    agreement.check();
    return agreement;
}

TEST(ExportAgrees, OnRandomBytes) {
    const Agreement agreement = agreementOn(40, [](RandomAssembly& random) { return random.bytes(); });
    EXPECT_GT(agreement.faulted, 60);
}

TEST(ExportAgrees, OnWellDeclaredPrograms) {
    EXPECT_GT(agreementOn(80, [](RandomAssembly& random) { return random.program(false); }).finished, 80);
}

TEST(ExportAgrees, OnWildPrograms) {
    const Agreement agreement = agreementOn(50, [](RandomAssembly& random) { return random.program(true); });
    EXPECT_GT(agreement.finished, 20);
    EXPECT_GT(agreement.faulted, 20);
}

TEST(ExportAgrees, OnTangledJumps) {
    EXPECT_GT(agreementOn(80, [](RandomAssembly& random) { return random.maze(); }).finished, 200);
}

TEST(ExportAgrees, OnRandomOutlines) {
    Agreement agreement;
    std::uint32_t general = 0;
    const std::uint32_t programs = propertyRuns(60);
    for (std::uint32_t seed = 0; seed < programs; ++seed) {
        RandomOutlines random(seed, seed % 2 == 0);
        const outline::Outline outline = random.next();
        const std::string source = writeAssembly(outline);
        agreement.add(source, {inputsOf(outline, random.startOf(outline)), inputsOf(outline, random.startOf(outline))});
        const std::string text = exported(imageOf(source), Language::C);
        if (mentions(text, "struct state") || mentions(text, "switch")) ++general;
    }
    agreement.check();
    EXPECT_GT(agreement.finished, programs);
    EXPECT_LE(general, programs / 50) << "these needed the general memory or a dispatch loop";
}

}  // namespace
}  // namespace menagerie::exporter
