#pragma once

// From ANTLR's parse tree, which must be free of errors, to the AST. Both functions throw a
// `Diagnostic` for what the grammar allows and the language does not.

#include <MedParser.h>

#include <map>

#include "frontend/syntax/ast.hpp"

namespace medc::frontend {

ir::SourceLocation location_of(std::uint32_t file, const antlr4::Token& first,
                               const antlr4::Token& last);

/// By the position in the text of the token that follows each.
using WrittenLabels = std::map<std::size_t, ast::Label>;

ast::File build_ast(std::uint32_t file, grammar::MedParser::FileContext& tree,
                    const WrittenLabels& labels);
ast::Expr build_ast(std::uint32_t file, grammar::MedParser::DefinitionContext& tree,
                    const WrittenLabels& labels);

}  // namespace medc::frontend
