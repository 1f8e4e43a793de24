// A register on every port of a design, behind two pins. A design has more ports than the part has
// pins, and the router times only paths that begin and end in registers.
module scan_chain #(
    parameter DRIVEN_BITS  = 2,
    parameter WATCHED_BITS = 2
) (
    input  wire                    clk,
    input  wire                    serial_in,
    output wire                    serial_out,
    output reg  [ DRIVEN_BITS-1:0] driven,
    input  wire [WATCHED_BITS-1:0] watched
);
  reg [WATCHED_BITS-1:0] caught, signature;

  always @(posedge clk) begin
    driven <= {driven[DRIVEN_BITS-2:0], serial_in};
    caught <= watched;
    signature <= signature << 1 ^ caught;
  end

  assign serial_out = signature[WATCHED_BITS-1];
endmodule
