// One memory of an image, with a read port and a write port. Its users never read and write it in
// the same clock.
module ram #(
    parameter WIDTH = 32,
    parameter ADDRESS_BITS = 8,
    // 1: a word comes out a clock after its address, and stays until the next read. This is a
    // block RAM. 0: it comes out at once, which only registers can do.
    parameter CLOCKED_READ = 1
) (
    input  wire                    clk,
    input  wire                    read,
    input  wire [ADDRESS_BITS-1:0] read_address,
    output wire [       WIDTH-1:0] word,
    input  wire                    write,
    input  wire [ADDRESS_BITS-1:0] write_address,
    input  wire [       WIDTH-1:0] write_word
);
  (* no_rw_check *) reg [WIDTH-1:0] words[0:(1<<ADDRESS_BITS)-1];

  always @(posedge clk) if (write) words[write_address] <= write_word;

  generate
    if (CLOCKED_READ != 0) begin : clocked
      reg [WIDTH-1:0] last_read;
      always @(posedge clk) if (read) last_read <= words[read_address];
      assign word = last_read;
    end else begin : direct
      assign word = words[read_address];
      wire unused = read;
    end
  endgenerate

`ifdef COUNT_READS
  always @(posedge clk)
    if (read) begin
      bench.reads = bench.reads + 1;
      bench.bits_read = bench.bits_read + WIDTH;
    end
`endif
endmodule
