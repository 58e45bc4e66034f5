#include <gtest/gtest.h>

#include <menagerie/myst.hpp>

namespace menagerie::myst {
namespace {

TEST(MystBuilder, WritesWhatTheAssemblerWrites) {
    Builder builder;
    builder.push(1).push(2.5).push("a").push(Symbol{"b"}).push(Nil{}).push(true).emit(Opcode::JumpIf, "end");
    builder.emit(Opcode::Jump, 0).emit(Opcode::Label, "end").emit(Opcode::BuildArray, 5).emit(Opcode::Dup);
    EXPECT_EQ(builder.size(), 11U);
    EXPECT_EQ(builder.finish(), assemble("push 1\npush 2.5\npush \"a\"\npush :b\npush nil\npush true\njumpif 8\n"
                                         "jump 0\nlabel end\nbuildarray 5\ndup"));
    EXPECT_EQ(run(builder.finish()).text, R"([1, 2.5, "a", :b, nil])");
}

TEST(MystBuilder, RejectsWhatWouldNotLoad) {
    Builder builder;
    EXPECT_THROW(builder.emit(Opcode::Push), Error);
    EXPECT_THROW(builder.emit(Opcode::Add, "name"), Error);
    EXPECT_THROW(builder.emit(Opcode::GetLocal, 1), Error);
    EXPECT_THROW(builder.emit(static_cast<Opcode>(3)), Error);
    EXPECT_EQ(builder.finish(), "");
    EXPECT_THROW(static_cast<void>(Builder().emit(Opcode::Jump, "nowhere").finish()), Error);
    EXPECT_THROW(static_cast<void>(Builder().emit(Opcode::Jump, 2).finish()), Error);
    EXPECT_THROW(static_cast<void>(assemble("push")), Error);
    EXPECT_THROW(static_cast<void>(disassemble("\x03")), Error);
}

TEST(MystApi, GivesTheOutputAndTheResult) {
    std::string output;
    const Result result = run(assemble("push 6\ndup\nwrite\npush 7\nmultiply"),
                              {.output = [&](std::string_view text) { output += text; }});
    EXPECT_EQ(output, "6\n");
    EXPECT_EQ(result.status, Status::Finished);
    EXPECT_EQ(result.steps, 5U);
    EXPECT_EQ(result.value, Literal(42));
    EXPECT_FALSE(run("").text);
}

TEST(MystApi, SaysWhyARunEnded) {
    const std::string endless = assemble("jump 0");
    std::stop_source source;
    source.request_stop();
    EXPECT_EQ(run("\x03").status, Status::Refused);
    EXPECT_EQ(run(endless, {.maxSteps = 9, .nativeCode = false}).status, Status::StepLimit);
    EXPECT_EQ(run(endless, {.timeout = std::chrono::milliseconds(10)}).status, Status::TimeLimit);
    EXPECT_EQ(run(endless, {.stop = source.get_token()}).status, Status::Interrupted);
    EXPECT_EQ(run(assemble("push 1\njump 0"), {.maxMemory = 9999}).status, Status::MemoryLimit);
    const Result failed = run(assemble("nop\ngetlocal x"));
    EXPECT_EQ(failed.status, Status::Failed);
    EXPECT_EQ(failed.position, 1U);
    EXPECT_EQ(failed.message, "the local 'x' is not set");
}

}  // namespace
}  // namespace menagerie::myst
