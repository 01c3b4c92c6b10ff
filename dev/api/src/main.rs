//! Prints the public items of the crate whose rustdoc JSON is named, one to a line.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let json = std::env::args_os().nth(1).ok_or("usage: redlet-api RUSTDOC_JSON")?;
    // Auto traits stay in: losing `Send` or `Sync` breaks programs too.
    let api = public_api::Builder::from_rustdoc_json(json).omit_blanket_impls(true).build()?;
    let unstable = ["Freeze", "UnsafeUnpin", "StructuralPartialEq"];
    for item in api.items().map(ToString::to_string) {
        if !unstable.iter().any(|name| item.contains(&format!("core::marker::{name} for "))) {
            println!("{item}");
        }
    }
    Ok(())
}
