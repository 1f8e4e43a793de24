// Plays sim/stream.txt to the device, and compares each answer and the counts with the Java model's.
// The stream's numbers are hexadecimal, and its lines are these:
//
//   I target words file          write a memory's image through the write port
//   W target address data        one write
//   P key hit number n bank...   a packet, the answer that it must get, and the n banks to wake
//   L key hit number n bank...   the same for a lookup that only tests, and is not printed
//   D key hit number n bank...   the same for a fragment that a switch drops first: it prints as 0
//   E reads bits banks           the end, and what the energy model charges for all the lookups
//
// In a packet that must miss, the number is what becomes of it: the table-miss rule, or the rule
// that the controller finds.
module bench #(
    parameter KEY_BITS = 128,
    parameter DATA_BITS = 128,
    parameter ADDRESS_BITS = 12,
    parameter BANKS = 68
);
  localparam STDERR = 32'h8000_0002;
  localparam IN_FLIGHT = 256;
  localparam PATIENCE = 100_000;  // clocks in which no answer comes and no write is taken
  localparam MOST_SHOWN = 5;
  localparam WAVE_CLOCKS = 2000;

  reg clk = 0, reset = 1, running = 1;
  initial while (running) #5 clk = !clk;

  reg in_valid = 0, write_valid = 0, out_ready = 0;
  reg [KEY_BITS-1:0] in_key = 0;
  reg [8:0] write_target = 0;
  reg [ADDRESS_BITS-1:0] write_address = 0;
  reg [DATA_BITS-1:0] write_data = 0;
  wire in_ready, write_ready, out_valid, out_hit;
  wire [23:0] out_number;
  wire [BANKS-1:0] out_woken;

  device tested (.*);

  // The bench is a program that runs once a clock, and its own variables change at once.
  /* verilator lint_off BLKSEQ */

  // Every ram adds to the first two.
  reg [63:0] reads = 0, bits_read = 0, banks_woken = 0;
  integer clocks = 0, last_progress = 0, offered = 0, taken = 0, answered = 0, writes = 0;
  integer packets = 0, misses = 0, first_packet_at = 0, last_packet_at = 0, least_latency = PATIENCE;
  integer faults = 0;

  // The lookups on their way.
  reg [7:0] kind_of[0:IN_FLIGHT-1];
  reg hit_of[0:IN_FLIGHT-1];
  reg [23:0] number_of[0:IN_FLIGHT-1];
  reg [31:0] address_of[0:IN_FLIGHT-1];
  reg [BANKS-1:0] banks_of[0:IN_FLIGHT-1];
  integer taken_at[0:IN_FLIGHT-1];

  integer stream, answers, image = 0, image_words = 0, image_at = 0, stall = 0;
  reg [31:0] random = 1;
  reg [8*256-1:0] results, file;
  reg [7:0] next_line;
  reg [8:0] image_target;

  task give_up(input [8*64-1:0] why);
    begin
      if (running) $fdisplay(STDERR, "simulate: %0s: %0s", file, why);
      running = 0;
    end
  endtask

  task read_number(input integer from, output [1023:0] number);
    integer source;  // One simulator takes $fscanf to write to this.
    begin
      source = from;
      if ($fscanf(source, "%h", number) != 1 || source == 0) give_up("a number is missing");
    end
  endtask

  task read_kind;
    begin
      file = "sim/stream.txt";
      if ($fscanf(stream, " %c", next_line) != 1) give_up("it ends too soon");
    end
  endtask

  reg [1023:0] value;
  wire [1023:0] unused = value;

  task open_image;
    begin
      read_number(stream, value);
      image_target = value[8:0];
      read_number(stream, value);
      image_words = value[31:0];
      image_at = 0;
      if ($fscanf(stream, "%s", file) == 1) image = $fopen(file, "r");
      if (image == 0) give_up("cannot read it");
    end
  endtask

  task offer_image_word;
    begin
      read_number(image, value);
      write_valid <= 1;
      write_target <= image_target;
      write_address <= image_at[ADDRESS_BITS-1:0];
      write_data <= value[DATA_BITS-1:0];
      image_at = image_at + 1;
      if (image_at == image_words) begin
        $fclose(image);
        image = 0;
        read_kind;
      end
    end
  endtask

  task offer_write;
    begin
      read_number(stream, value);
      write_target <= value[8:0];
      read_number(stream, value);
      write_address <= value[ADDRESS_BITS-1:0];
      read_number(stream, value);
      write_data  <= value[DATA_BITS-1:0];
      write_valid <= 1;
      writes = writes + 1;
      read_kind;
    end
  endtask

  task offer_lookup;
    integer left;
    reg [BANKS-1:0] banks;
    begin
      kind_of[offered%IN_FLIGHT] = next_line;
      read_number(stream, value);
      in_key   <= value[KEY_BITS-1:0];
      in_valid <= 1;
      address_of[offered%IN_FLIGHT] = value[31:0];
      read_number(stream, value);
      hit_of[offered%IN_FLIGHT] = value[0];
      read_number(stream, value);
      number_of[offered%IN_FLIGHT] = value[23:0];
      read_number(stream, value);
      banks = 0;
      for (left = value[31:0]; left > 0; left = left - 1) begin
        read_number(stream, value);
        banks = banks | 1 << value[31:0];
      end
      banks_of[offered%IN_FLIGHT] = banks;
      offered = offered + 1;
      read_kind;
    end
  endtask

  // A lookup is offered along with the write before it, which the device must take first.
  task offer(input write_is_free);
    begin
      if (next_line == "I" && image == 0) open_image;
      if (write_is_free && running) begin
        if (next_line == "I") offer_image_word;
        else if (next_line == "W") offer_write;
      end
      if (next_line == "P" || next_line == "L" || next_line == "D") offer_lookup;
    end
  endtask

  task take_answer;
    reg [$clog2(IN_FLIGHT)-1:0] at;
    reg hit;
    reg [23:0] printed;
    begin
      at  = answered[$clog2(IN_FLIGHT)-1:0];
      hit = out_hit === 1;
      answered = answered + 1;
      banks_woken = banks_woken + 64'($countones(out_woken));
      if (clocks - taken_at[at] < least_latency) least_latency = clocks - taken_at[at];
      if (out_hit !== hit_of[at] || (hit && out_number !== number_of[at])
          || out_woken !== banks_of[at]) begin
        faults = faults + 1;
        if (faults <= MOST_SHOWN)
          $fdisplay(STDERR, "simulate: lookup %0d: hit %b, number %0d, banks %0h; the model has %b, %0d, %0h",
                    answered, out_hit, out_number, out_woken, hit_of[at], number_of[at], banks_of[at]);
      end
      if (kind_of[at] != "L") begin
        if (packets == 0) first_packet_at = taken_at[at];
        last_packet_at = clocks;
        packets = packets + 1;
        if (!hit) misses = misses + 1;
        printed = hit ? out_number : hit_of[at] ? 0 : number_of[at];
        $fdisplay(answers, "%0d %0d", kind_of[at] == "D" ? 24'd0 : printed, address_of[at]);
      end
    end
  endtask

  task compare_count(input [8*16-1:0] what, input [63:0] counted);
    begin
      read_number(stream, value);
      $fdisplay(STDERR, "%0s: %0d; the model charges %0d", what, counted, value[63:0]);
      if (counted !== value[63:0]) faults = faults + 1;
    end
  endtask

  task conclude;
    integer verdict;
    begin
      $fdisplay(STDERR, "packets: %0d, of which %0d missed, in %0d clocks", packets, misses,
                packets == 0 ? 0 : last_packet_at - first_packet_at + 1);
      $fdisplay(STDERR, "lookups: %0d, with %0d writes between them", answered, writes);
      if (answered > 0) $fdisplay(STDERR, "clocks to the quickest answer: %0d", least_latency);
      compare_count("memory reads", reads);
      compare_count("bits read", bits_read);
      compare_count("banks woken", banks_woken);
      if (faults > 0) $fdisplay(STDERR, "simulate: answers and counts that differ: %0d", faults);
      else if (running) begin
        $sformat(file, "%0s/passed", results);
        verdict = $fopen(file, "w");
        $fclose(verdict);
      end
      running = 0;
    end
  endtask

  // Whether to hold back in this clock, by Marsaglia's xorshift.
  task draw(output holds_back);
    begin
      random = random ^ random << 13;
      random = random ^ random >> 17;
      random = random ^ random << 5;
      holds_back = random % 100 < stall;
    end
  endtask

  initial begin
    if (!$value$plusargs("results=%s", results)) results = ".";
    if (!$value$plusargs("stall=%d", stall)) stall = 0;
    $sformat(file, "%0s/answers", results);
    answers = $fopen(file, "w");
    stream  = $fopen("sim/stream.txt", "r");
    read_kind;
  end

  reg idles, stalls;
  always @(posedge clk) begin
    clocks = clocks + 1;
    reset <= clocks < 2;
    draw(idles);
    draw(stalls);
    out_ready <= !stalls;
    if (!reset && running) begin
      if (out_valid && out_ready) begin
        last_progress = clocks;
        take_answer;
      end
      if (write_valid && write_ready) begin
        last_progress = clocks;
        write_valid <= 0;
      end
      if (in_valid && in_ready) begin
        taken_at[taken%IN_FLIGHT] = clocks;
        taken = taken + 1;
        in_valid <= 0;
      end
      if (taken == offered && !idles) offer(!write_valid || write_ready);
      if (next_line == "E" && answered >= offered) conclude;
      if (clocks - last_progress > PATIENCE) give_up("the device has stopped, or a line is damaged");
      if (!running) $fclose(answers);
    end
  end

`ifdef WAVE
  initial begin
    wait (offered > 0);
    $dumpfile(`WAVE);
    $dumpvars(0, tested);
    repeat (WAVE_CLOCKS) @(posedge clk);
    $dumpoff;
  end
`else
  wire unused_without_wave = WAVE_CLOCKS[0];
`endif
endmodule
