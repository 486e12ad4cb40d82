// Hands each part of a gathered message to its widget. See batch.py.
export default {
  async initialize({ model }) {
    const manager = model.widget_manager;
    if (!manager?.get_model) return;
    model.on("msg:custom", ({ parts }, allBuffers) => {
      const unused = [...allBuffers];
      for (const [id, data, count] of parts) {
        const message = { content: { data }, buffers: unused.splice(0, count) };
        // None waits for another: a widget that still loads would let later messages overtake.
        manager.get_model(id).then((target) => target._handle_comm_msg(message));
      }
    });
    model.send({});
  },
};
