#include <iostream>
#include <menagerie/myst.hpp>

int main() {
    using namespace menagerie::myst;

    // Doubles 1 until it reaches 1000.
    Builder builder;
    builder.push(1).emit(Opcode::Label, "again");
    builder.push(2).emit(Opcode::Multiply);
    builder.emit(Opcode::Dup).push(1000).emit(Opcode::LessThan).emit(Opcode::JumpIf, "again");

    const Result result = run(builder.finish(), {.maxSteps = 10'000});
    std::cout << result.text.value_or(result.message) << '\n';  // 1024
}
