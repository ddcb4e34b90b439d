//! MP4 and WebM, by piping frames into the program `ffmpeg`.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::process::{Child, Command, Stdio};

use image::RgbaImage;
use tempfile::TempDir;

/// Players assume BT.601 or BT.709 by the size unless a video says which it has. Newer versions of ffmpeg take that from
/// the frames, and older ones from the options.
const COLORS: &str = "-vf scale=out_color_matrix=bt709,setparams=color_primaries=bt709:color_trc=iec61966-2-1:colorspace=bt709 \
    -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv";
const VIDEO: &str = "video";
const LOG: &str = "log";

pub struct Ffmpeg {
    process: Child,
    /// Holds [`VIDEO`] and [`LOG`].
    folder: TempDir,
}

impl Ffmpeg {
    /// `container` is `mp4` or `webm`.
    pub fn start(container: &str, [width, height]: [u32; 2], fps: f64) -> io::Result<Self> {
        // H.264 can halve its colour planes only if both sides are even.
        let is_odd = width % 2 + height % 2 > 0;
        let (encoder, options) = match container {
            "webm" => ("libvpx-vp9", "-crf 20 -b:v 0 -row-mt 1 -cpu-used 4 -pix_fmt yuv420p"),
            _ if is_odd => ("libx264", "-crf 16 -movflags +faststart -pix_fmt yuv444p"),
            _ => ("libx264", "-crf 16 -movflags +faststart -pix_fmt yuv420p"),
        };
        require_encoder(encoder)?;
        let folder = tempfile::Builder::new().prefix("dunelab-").tempdir()?;
        let arguments = format!(
            "-loglevel error -f rawvideo -pixel_format rgba -video_size {width}x{height} -framerate {fps} -i - \
            {COLORS} -c:v {encoder} {options} -f {container}"
        );
        let process = command()
            .args(arguments.split(' '))
            .arg(folder.path().join(VIDEO))
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(File::create(folder.path().join(LOG))?)
            .spawn()?;
        Ok(Self { process, folder })
    }

    pub fn add_frame(&mut self, picture: &RgbaImage) -> io::Result<()> {
        let written = self.process.stdin.as_mut().map_or(Ok(()), |pipe| pipe.write_all(picture));
        written.or_else(|error| self.finish().and(Err(error)))
    }

    /// The video, which lasts until this is dropped.
    pub fn finish(&mut self) -> io::Result<File> {
        // `wait` closes ffmpeg's input first.
        let status = self.process.wait()?;
        if status.success() {
            return File::open(self.folder.path().join(VIDEO));
        }
        let log = fs::read_to_string(self.folder.path().join(LOG)).unwrap_or_default();
        let cause = log.lines().next().unwrap_or("it gave no reason");
        Err(io::Error::other(format!("ffmpeg failed ({status}): {cause}")))
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

fn command() -> Command {
    #[cfg_attr(not(windows), expect(unused_mut))]
    let mut command = Command::new("ffmpeg");
    #[cfg(windows)]
    std::os::windows::process::CommandExt::creation_flags(
        &mut command,
        windows_sys::Win32::System::Threading::CREATE_NO_WINDOW,
    );
    command
}

fn require_encoder(encoder: &str) -> io::Result<()> {
    const OTHERWISE: &str = "or write a .gif or numbered pictures, which need no other program";
    let cause = match command().args(["-hide_banner", "-encoders"]).stdin(Stdio::null()).output() {
        Ok(listed) if String::from_utf8_lossy(&listed.stdout).split_whitespace().any(|word| word == encoder) => {
            return Ok(());
        }
        Ok(_) => format!("this ffmpeg lacks the encoder {encoder}; install one that has it, {OTHERWISE}"),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            format!("this format needs ffmpeg, which is not on the PATH; install it, {OTHERWISE}")
        }
        Err(error) => format!("ffmpeg cannot be started: {error}"),
    };
    Err(io::Error::other(cause))
}
