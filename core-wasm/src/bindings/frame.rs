//! How a frame gets into the core: it stays in JavaScript's memory, and the parts that are needed
//! are fetched from there. `scripts/core/core-frame.ts` is the other side.

use wasm_bindgen::prelude::*;

use crate::image::pyramid::Pyramid;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "{ width: number; height: number; hasVideoLevels: boolean }")]
    pub type CoreFrame;

    #[wasm_bindgen(method, getter)]
    fn width(this: &CoreFrame) -> usize;
    #[wasm_bindgen(method, getter)]
    fn height(this: &CoreFrame) -> usize;
    #[wasm_bindgen(method, getter, js_name = hasVideoLevels)]
    fn has_video_levels(this: &CoreFrame) -> bool;
    #[wasm_bindgen(method, js_name = copyTo)]
    fn copy_to(
        this: &CoreFrame,
        address: *mut u8,
        left: usize,
        top: usize,
        width: usize,
        height: usize,
    );
}

impl CoreFrame {
    pub fn size(&self) -> [usize; 2] {
        [self.width(), self.height()]
    }

    /// Makes this the pyramid's frame, until the call from JavaScript returns. `None` if memory is
    /// short.
    pub fn enter(self, pyramid: &mut Pyramid) -> Option<()> {
        pyramid.next_frame(self.width(), self.height())?;
        pyramid.conversion.stretch = self.has_video_levels();
        pyramid.source = Some(Box::new(move |[columns, rows], out| {
            let (width, height) = (columns.len(), rows.len());
            let address = out[..width * height].as_mut_ptr();
            self.copy_to(address, columns.start, rows.start, width, height);
        }));
        Some(())
    }
}

/// The module's memory, in which frames and records lie.
#[wasm_bindgen]
pub fn core_memory() -> JsValue {
    wasm_bindgen::memory()
}
