#include <gtest/gtest.h>

#include <beast/beast.hpp>

namespace {

using beast::OpCode;
using beast::Program;
using Bytes = std::vector<unsigned char>;

static_assert(__cplusplus == 201703L, "these tests stand for clients that are written in C++17");
static_assert(static_cast<int>(OpCode::Size) == 0x4d);

TEST(Version, IsThatOfTheApi) {
    EXPECT_EQ(beast::getVersion(), (std::array<uint8_t, 3>{0, 1, 2}));
    EXPECT_STREQ(BEAST_PROJECT, "0.1.2");
}

TEST(Program, GrowsAsItIsWritten) {
    Program program;
    program.setVariable(1, -2, true);
    program.moduloVariableByConstant(1, true, 3);
    program.performSystemCall(4, 5, 6, false);
    program.setVariableStringTableEntry(7, true, "ab");
    program.declareVariable(8, Program::VariableType::Link);
    EXPECT_EQ(program.getData(), (Bytes{0x08, 1, 0, 0, 0, 1, 0xfe, 0xff, 0xff, 0xff,  //
                                        0x1a, 1, 0, 0, 0, 1, 3,    0,    0,    0,     //
                                        0x05, 4, 5, 6, 0, 0, 0,    0,                 //
                                        0x42, 7, 0, 0, 0, 1, 2,    0,    'a',  'b',   //
                                        0x07, 8, 0, 0, 0, 1}));
    EXPECT_EQ(program.getPointer(), program.getSize());
}

TEST(Program, OfFixedSizeKeepsTheFieldsThatFit) {
    Program program(8);
    EXPECT_THROW(program.setStringTableEntry(1, "sixsix"), std::overflow_error);
    EXPECT_EQ(program.getPointer(), 0U);
    EXPECT_THROW(program.setVariable(1, 2, true), std::overflow_error);
    EXPECT_EQ(program.getData(), (Bytes{0x08, 1, 0, 0, 0, 1, 0, 0}));
    EXPECT_EQ(program.getPointer(), 6U);
}

TEST(Program, ReadsNumbersWithinItself) {
    const Program program(Bytes{0xff, 0x01, 0, 0x80});
    EXPECT_EQ(program.getData1(0), -1);
    EXPECT_EQ(program.getData2(0), 0x01ff);
    EXPECT_EQ(program.getData4(0), INT32_MIN + 0x01ff);
    EXPECT_THROW(program.getData4(1), std::underflow_error);
    EXPECT_THROW(program.getData1(-1), std::underflow_error);
}

TEST(Program, InsertsAnotherWholeOrNotAtAll) {
    Program part;
    part.terminate(9);
    part.insertProgram(part);
    Program whole(6);
    whole.insertProgram(part);
    EXPECT_THROW(whole.insertProgram(part), std::overflow_error);
    EXPECT_EQ(whole.getData(), (Bytes{3, 9, 3, 9, 0, 0}));
}

TEST(RandomProgramFactory, MakesWholeInstructionsOfEveryOperator) {
    beast::RandomProgramFactory factory;
    beast::ProgramFactoryBase& base = factory;
    EXPECT_EQ(base.generate(0, 1, 0, 0).getSize(), 0U);
    const Program program = base.generate(50'000, 10, 5, 8);
    EXPECT_EQ(program.getSize(), 50'000U);
    EXPECT_NE(program.getData(), base.generate(50'000, 10, 5, 8).getData());

    beast::VmSession session(program, 10, 5, 8);
    beast::CpuVirtualMachine machine;
    while (machine.step(session, true)) {
    }
    EXPECT_EQ(session.getRuntimeStatistics().operator_executions.size(), 77U);
}

/// Wants as many ones as it can get, up to 30.
class OnesPipe : public beast::Pipe {
public:
    using Pipe::Pipe;
    using Pipe::storeFinalist;

    double evaluate(const Bytes& candidate) override {
        const auto ones = static_cast<double>(std::count(candidate.begin(), candidate.end(), 1));
        return ones / std::max(30.0, static_cast<double>(candidate.size()));
    }
};

TEST(Pipe, QueuesFirstInFirstOut) {
    OnesPipe pipe(2);
    EXPECT_THROW(pipe.drawInput(), std::underflow_error);
    EXPECT_THROW(pipe.drawOutput(), std::underflow_error);
    pipe.addInput({1});
    EXPECT_TRUE(pipe.hasSpace());
    EXPECT_THROW(pipe.evolve(), std::underflow_error);
    pipe.addInput({2});
    EXPECT_FALSE(pipe.hasSpace());
    EXPECT_EQ(pipe.drawInput(), Bytes{1});
    pipe.storeFinalist({7}, 0.5F);
    EXPECT_EQ(pipe.drawOutput().score, 0.5);
    EXPECT_FALSE(pipe.hasOutput());
}

TEST(Pipe, EvolvesBetterCandidates) {
    OnesPipe pipe(40);
    for (int count = 0; count < 41; ++count) pipe.addInput({0, 1, 0, 0, 1, 0, 0, 0, 1, 0});
    pipe.setCutOffScore(0.3);
    pipe.evolve();
    ASSERT_TRUE(pipe.hasOutput());
    while (pipe.hasOutput()) {
        const beast::Pipe::OutputItem item = pipe.drawOutput();
        EXPECT_GE(item.score, 0.3);
        EXPECT_EQ(item.score, static_cast<float>(pipe.evaluate(item.data)));
    }
    EXPECT_EQ(pipe.drawInput().size(), 10U);
}

}  // namespace
