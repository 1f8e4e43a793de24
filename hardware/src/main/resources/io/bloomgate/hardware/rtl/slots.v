// The spine of a filter's pipeline. Each clock one slot enters, which holds a lookup, a write or
// nothing, and all slots move on one stage. If the far end is not ready, all stand still.
//
// A write takes effect when its slot reaches the stage that reads that memory. So a lookup sees, at
// every stage, just the writes that entered before it. Writes to the TCAM leave at the far end, in
// order with the lookups. A write's data travels where a lookup's key would.
module slots #(
    parameter KEY_BITS = 128,
    parameter ADDRESS_BITS = 12,
    parameter STAGES = 16
) (
    input wire clk,
    input wire reset,

    input  wire                in_valid,
    output wire                in_ready,
    input  wire [KEY_BITS-1:0] in_key,

    // A write goes before a lookup that is offered in the same clock.
    input  wire                    write_valid,
    output wire                    write_ready,
    input  wire [             8:0] write_target,
    input  wire [ADDRESS_BITS-1:0] write_address,
    input  wire [    KEY_BITS-1:0] write_data,

    output wire                    out_valid,
    input  wire                    out_ready,
    output wire                    out_write,
    output wire [             1:0] out_target,
    output wire [ADDRESS_BITS-1:0] out_address,
    output wire [    KEY_BITS-1:0] out_key,

    // The slots by stage. Stage 0 is the one that is being offered, and is no register.
    output wire                               advance,
    output wire [                   STAGES:0] is_lookup,
    output wire [                   STAGES:0] is_write,
    output wire [           (STAGES+1)*9-1:0] targets,
    output wire [(STAGES+1)*ADDRESS_BITS-1:0] addresses,
    output wire [    (STAGES+1)*KEY_BITS-1:0] keys
);
  // Targets below this are the TCAM's.
  localparam [8:0] FIRST_FILTER_TARGET = 4;

  reg [STAGES-1:0] held_lookups, held_writes;
  reg [STAGES*9-1:0] held_targets;
  reg [STAGES*ADDRESS_BITS-1:0] held_addresses;
  reg [STAGES*KEY_BITS-1:0] held_keys;
  reg leaving;

  assign is_lookup = {held_lookups, in_valid && !write_valid};
  assign is_write = {held_writes, write_valid};
  assign targets = {held_targets, write_target};
  assign addresses = {held_addresses, write_address};
  assign keys = {held_keys, write_valid ? write_data : in_key};

  assign advance = out_ready || !leaving;
  assign write_ready = advance;
  assign in_ready = advance && !write_valid;

  always @(posedge clk) begin
    if (advance) begin
      held_lookups <= is_lookup[STAGES-1:0];
      held_writes <= is_write[STAGES-1:0];
      held_targets <= targets[STAGES*9-1:0];
      held_addresses <= addresses[STAGES*ADDRESS_BITS-1:0];
      held_keys <= keys[STAGES*KEY_BITS-1:0];
      leaving <= is_lookup[STAGES-1]
          || (is_write[STAGES-1] && targets[(STAGES-1)*9+:9] < FIRST_FILTER_TARGET);
    end
    if (reset) begin
      held_lookups <= 0;
      held_writes <= 0;
      leaving <= 0;
    end
  end

  assign out_valid = leaving;
  assign out_write = is_write[STAGES];
  assign out_target = targets[STAGES*9+:2];
  assign out_address = addresses[STAGES*ADDRESS_BITS+:ADDRESS_BITS];
  assign out_key = keys[STAGES*KEY_BITS+:KEY_BITS];
endmodule
