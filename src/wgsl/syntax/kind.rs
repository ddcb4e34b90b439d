//! The kinds of node in a syntax tree.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Root,
    /// `enable`, `requires` or `diagnostic`.
    Directive,
    /// A WESL `import` statement.
    Import,
    /// Declarations in braces, which share a WESL condition.
    Group,
    Function,
    Struct,
    Alias,
    /// A `let`, `var`, `const` or `override`.
    Variable,
    Parameter,
    Member,
    /// An `@` attribute, or WESL's `public` and `private`.
    Attribute,
    /// The name in a declaration.
    Name,
    /// The type in a declaration. It holds one reference.
    Type,
    Block,
    /// An `if`, an `else`, a `switch` or one of its cases.
    Branch,
    /// A `loop`, a `for` or a `while`.
    Loop,
    Continuing,
    Return,
    /// A statement with `=`, `+=`, `++` or the like.
    Assignment,
    /// Any other statement.
    Statement,
    /// An identifier or a path such as `a::b`, with the arguments between its angle brackets.
    Reference,
    Literal,
    /// The reference that is called, and then the arguments.
    Call,
    Field,
    Index,
    Unary,
    Binary,
    Parenthesized,
}
