//! The body of a request that was answered without it. Unless that is read, hyper closes the
//! connection unannounced, and the client's next request is lost.

use std::future::poll_fn;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use hyper::Request;
use hyper::body::{Body, Bytes, Frame, Incoming, SizeHint};
use tokio::sync::oneshot;

const WORTH_READING: u64 = 8 * 1024;
const PATIENCE: Duration = Duration::from_secs(1);

/// A body that comes back if a route drops it before its end.
pub struct Lent(Option<(Incoming, oneshot::Sender<Incoming>)>);

pub struct Leftover(oneshot::Receiver<Incoming>);

pub fn lend(request: Request<Incoming>) -> (Request<Lent>, Leftover) {
    let (back, leftover) = oneshot::channel();
    (request.map(|body| Lent(Some((body, back)))), Leftover(leftover))
}

impl Leftover {
    /// Reads a short rest. `false` means that the connection can carry no further request.
    pub async fn clear(mut self) -> bool {
        let Ok(mut rest) = self.0.try_recv() else { return true };
        let is_short = rest.size_hint().exact().is_some_and(|length| length <= WORTH_READING);
        let read = async {
            while let Some(Ok(_)) = poll_fn(|cx| Pin::new(&mut rest).poll_frame(cx)).await {}
            rest.is_end_stream()
        };
        is_short && tokio::time::timeout(PATIENCE, read).await == Ok(true)
    }
}

impl Body for Lent {
    type Data = Bytes;
    type Error = hyper::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<hyper::Result<Frame<Bytes>>>> {
        let Some((body, _)) = &mut self.0 else { return Poll::Ready(None) };
        let frame = ready!(Pin::new(body).poll_frame(cx));
        if frame.is_none() {
            self.0 = None;
        }
        Poll::Ready(frame)
    }

    fn is_end_stream(&self) -> bool {
        self.0.as_ref().is_none_or(|(body, _)| body.is_end_stream())
    }

    fn size_hint(&self) -> SizeHint {
        self.0.as_ref().map_or(SizeHint::with_exact(0), |(body, _)| body.size_hint())
    }
}

impl Drop for Lent {
    fn drop(&mut self) {
        if let Some((body, back)) = self.0.take().filter(|(body, _)| !body.is_end_stream()) {
            back.send(body).ok();
        }
    }
}
