//! The build script. It picks the glyphs that `font` includes: the whole font would add 200 kB.

use vector_text_core::Renderer;
use vector_text_newstroke::NewstrokeRenderer;

fn main() -> std::io::Result<()> {
    let characters = std::iter::once('□').chain(' '..='~').chain('¡'..='ÿ');
    let glyphs = characters.chain(['−']).map(|character| {
        // The crate tells a glyph's advance only by where it puts the next one.
        let render = |text: &str| NewstrokeRenderer::render_text(text, ());
        let points = render(&character.to_string());
        let advance = render(&format!("{character}|"))[points.len()].x - render("|")[0].x;
        let points: Vec<_> = points.iter().map(|p| (p.x, p.y, p.pen)).collect();
        format!("({character:?}, {advance}, &{points:?}),")
    });
    let folder = std::env::var("OUT_DIR").map_err(std::io::Error::other)?;
    let table = format!("&[{}]", glyphs.collect::<String>());
    std::fs::write(format!("{folder}/glyphs.rs"), table)
}
